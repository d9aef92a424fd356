//! Gives a new file the owner, the rights and the attributes of the one that it replaces.

use std::ffi::OsStr;
use std::fs::{File, Metadata, Permissions};
use std::io;
use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};

use xattr::FileExt;

/// Where Linux keeps a file's access control list, and where its NFS client does.
const ACCESS_LISTS: [&str; 2] = ["system.posix_acl_access", "system.nfs4_acl"];

/// These vouch for the old content, and writing to the file would void them too.
const BOUND_TO_CONTENT: [&str; 3] = ["security.capability", "security.ima", "security.evm"];

const SET_USER_ID: u32 = 0o4000;
const SET_GROUP_ID: u32 = 0o2000;

/// Gives the permissions that `new` is to get once it is written, since writing clears the set-id
/// bits. `warn` takes a type and a message for each thing that cannot be kept.
pub(super) fn inherit(
    new: &File,
    old: &File,
    mut warn: impl FnMut(&'static str, String),
) -> io::Result<Permissions> {
    let before = old.metadata()?;
    if before.nlink() > 1 {
        let message = "has other hard links, which keep the old content".to_owned();
        warn("hard-link-broken", message);
    }
    // Only a privileged process may give a file away, but any member may choose its group.
    let _ = fchown(new, Some(before.uid()), Some(before.gid()))
        .or_else(|_| fchown(new, None, Some(before.gid())));
    let after = new.metadata()?;
    copy_attributes(new, old, &mut warn);
    copy_access_lists(new, old, before.gid() == after.gid())?;
    Ok(Permissions::from_mode(mode_for(&before, &after, warn)))
}

fn mode_for(
    before: &Metadata,
    after: &Metadata,
    mut warn: impl FnMut(&'static str, String),
) -> u32 {
    let mut mode = before.mode() & 0o7777;
    if after.uid() != before.uid() {
        mode &= !SET_USER_ID;
        warn(
            "file-access-changed",
            format!("cannot keep its owner {}, and is now yours", before.uid()),
        );
    }
    if after.gid() != before.gid() {
        // Members of the old group now count as others, and some others as the group.
        let common = mode & (mode >> 3) & 0o7;
        let narrowed = (mode & !(SET_GROUP_ID | 0o77)) | (common << 3) | common;
        let message =
            format!("cannot keep its group {}, and gets the mode {narrowed:o}", before.gid());
        if narrowed != mode {
            warn("file-access-changed", message);
        }
        mode = narrowed;
    }
    mode
}

fn copy_attributes(new: &File, old: &File, mut warn: impl FnMut(&'static str, String)) {
    let is_copied =
        |name: &OsStr| !ACCESS_LISTS.iter().chain(&BOUND_TO_CONTENT).any(|other| name == *other);
    // A file system that cannot list attributes has none.
    for name in old.list_xattr().into_iter().flatten().filter(|name| is_copied(name)) {
        if let Err(cause) = old.get_xattr(&name).and_then(|value| set(new, &name, value)) {
            warn(
                "file-attribute-lost",
                format!("cannot keep its attribute {}: {cause}", name.display()),
            );
        }
    }
}

/// Also removes a list that `new` got from its folder.
fn copy_access_lists(new: &File, old: &File, has_same_group: bool) -> io::Result<()> {
    let refusal = |cause: io::Error| {
        let message = format!("its access control list cannot be kept: {cause}");
        io::Error::new(io::ErrorKind::PermissionDenied, message)
    };
    for name in ACCESS_LISTS.map(OsStr::new) {
        let list = match old.get_xattr(name) {
            Err(cause) if cause.kind() == io::ErrorKind::Unsupported => continue,
            list => list.map_err(refusal)?,
        };
        if list.is_some() && !has_same_group {
            return Err(refusal(io::Error::other("you are not in the file's group")));
        }
        set(new, name, list).map_err(refusal)?;
    }
    Ok(())
}

/// A value that is right already, such as a security label, needs no right to change it.
fn set(file: &File, name: &OsStr, value: Option<Vec<u8>>) -> io::Result<()> {
    match value {
        _ if file.get_xattr(name).is_ok_and(|present| present == value) => Ok(()),
        Some(value) => file.set_xattr(name, &value),
        None => file.remove_xattr(name),
    }
}
