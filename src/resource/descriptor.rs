//! Writes through a descriptor of this process.
//!
//! On Linux, opening `/dev/fd/1` gives a file with a position of its own, so that what is written
//! there and what the descriptor's other users write would overwrite each other.

use std::fs::File;
use std::io::{self, Seek, Write};
use std::os::fd::{AsFd, OwnedFd};

use rustix::fs::{OFlags, fcntl_getfl};

pub(super) fn open_descriptor(number: i32) -> io::Result<File> {
    let mut file = File::from(duplicate(number)?);
    let (flags, metadata) = (fcntl_getfl(&file)?, file.metadata()?);
    if !flags.intersects(OFlags::WRONLY | OFlags::RDWR) {
        let message = "the descriptor is open only for reading; name the file itself";
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, message));
    }
    if metadata.is_file()
        && !flags.contains(OFlags::APPEND)
        && file.stream_position()? < metadata.len()
    {
        let message = "the descriptor stands before the end of its file, which would be \
                       overwritten in part; name the file itself";
        return Err(io::Error::other(message));
    }
    Ok(file)
}

fn duplicate(number: i32) -> io::Result<OwnedFd> {
    match number {
        0 => io::stdin().as_fd().try_clone_to_owned(),
        1 => {
            // What the program has printed comes first.
            io::stdout().flush()?;
            io::stdout().as_fd().try_clone_to_owned()
        }
        2 => io::stderr().as_fd().try_clone_to_owned(),
        _ => duplicate_other(number),
    }
}

#[cfg(target_os = "linux")]
fn duplicate_other(number: i32) -> io::Result<OwnedFd> {
    use rustix::process::{PidfdFlags, PidfdGetfdFlags, getpid, pidfd_getfd, pidfd_open};
    let path = format!("/proc/self/fd/{number}");
    // This also keeps a closed descriptor's number from being taken by the next call.
    let is_file = std::fs::metadata(&path)?.is_file();
    let duplicate = pidfd_open(getpid(), PidfdFlags::empty())
        .and_then(|process| pidfd_getfd(process, number, PidfdGetfdFlags::empty()));
    match duplicate {
        Ok(duplicate) => Ok(duplicate),
        // Old kernels and some containers lack those calls. Without a position, opening is as good.
        Err(_) if !is_file || appends(number) => {
            Ok(File::options().append(true).open(path)?.into())
        }
        Err(cause) => Err(io::Error::other(format!(
            "this system does not let descriptor {number} be shared ({cause}); \
             open it with `>>`, or name the file itself"
        ))),
    }
}

#[cfg(target_os = "linux")]
fn appends(number: i32) -> bool {
    let facts = std::fs::read_to_string(format!("/proc/self/fdinfo/{number}")).unwrap_or_default();
    let flags = facts.lines().find_map(|line| line.strip_prefix("flags:"));
    let flags = flags.and_then(|octal| u32::from_str_radix(octal.trim(), 8).ok());
    flags.is_some_and(|flags| flags & OFlags::APPEND.bits() != 0)
}

/// Elsewhere, opening this path duplicates the descriptor.
#[cfg(not(target_os = "linux"))]
fn duplicate_other(number: i32) -> io::Result<OwnedFd> {
    Ok(File::options().write(true).open(format!("/dev/fd/{number}"))?.into())
}
