//! What a replaced file keeps, and output to descriptors.

use std::fs::{self, Permissions};
use std::io::Read;
use std::os::fd::OwnedFd;
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};
use std::os::unix::net::UnixStream;
use std::os::unix::process::CommandExt;
use std::process::Command;

use crate::{DOMLS, Folder, Run};

const UNFORMATTED: &str = "<a><b/></a>";

fn folder() -> Folder {
    Folder::with(&[("a.xml", UNFORMATTED)])
}

/// Runs a script in which `$0` is the command.
fn shell(folder: &Folder, script: &str) -> Run {
    Run(Command::new("sh").args(["-c", script, DOMLS]).current_dir(&folder.0).output().unwrap())
}

fn set_mode(folder: &Folder, name: &str, mode: u32) {
    fs::set_permissions(folder.path(name), Permissions::from_mode(mode)).unwrap();
}

#[test]
fn access_lists_and_attributes_stay_as_they_were() {
    for preparation in ["setfacl -m u:1234:rw a.xml", "setfacl -d -m u:1234:rw ."] {
        let folder = folder();
        set_mode(&folder, "a.xml", 0o600);
        xattr::set(folder.path("a.xml"), "user.origin", b"here").unwrap();
        shell(&folder, preparation).prints("");
        let before = shell(&folder, "getfacl a.xml");
        folder.run(&["fmt", "-i", "a.xml"]).prints("");
        assert_ne!(folder.read("a.xml"), UNFORMATTED);
        assert_eq!(shell(&folder, "getfacl a.xml").bytes(), before.bytes());
        assert_eq!(xattr::get(folder.path("a.xml"), "user.origin").unwrap().unwrap(), b"here");
    }
}

/// Runs `fmt -i` as user 1234 on a file of group 5678; `None` if only root could set that up.
fn format_as_outsider(folder: &Folder, owner: u32, folder_mode: u32) -> Option<Run> {
    chown(folder.path("a.xml"), Some(owner), Some(5678)).ok()?;
    set_mode(folder, "", folder_mode);
    // The build folder may be closed to that user.
    shell(folder, "cp \"$0\" domls").prints("");
    let mut command = Command::new(folder.path("domls"));
    command.args(["fmt", "-i", "a.xml"]).current_dir(&folder.0).uid(1234).gid(1234);
    Some(Run(command.output().unwrap()))
}

#[test]
fn the_rights_of_a_lost_group_go_to_no_other() {
    let folder = folder();
    set_mode(&folder, "a.xml", 0o664);
    let Some(run) = format_as_outsider(&folder, 1234, 0o777) else { return };
    run.ends(0, &["cannot keep its group 5678"]);
    assert_eq!(folder.path("a.xml").metadata().unwrap().mode() & 0o777, 0o644);
}

#[test]
fn a_sticky_folder_is_explained() {
    let folder = folder();
    set_mode(&folder, "a.xml", 0o666);
    let Some(run) = format_as_outsider(&folder, 4321, 0o1777) else { return };
    assert!(!run.0.status.success() && run.stderr().contains("sticky folder"), "{}", run.stderr());
    assert_eq!(folder.read("a.xml"), UNFORMATTED);
    assert_eq!(folder.path("").read_dir().unwrap().count(), 2);
}

#[test]
fn a_broken_hard_link_is_warned_of() {
    for command in ["fmt", "write"] {
        let folder = folder();
        fs::hard_link(folder.path("a.xml"), folder.path("b.xml")).unwrap();
        folder.run(&[command, "-i", "a.xml"]).ends(0, &["hard links", "a.xml"]);
        assert_eq!(folder.read("b.xml"), UNFORMATTED);
    }
}

#[test]
fn a_descriptor_is_shared_with_its_other_users() {
    let folder = folder();
    symlink("/dev/stdout", folder.path("link")).unwrap();
    for (target, redirection) in
        [("/dev/stdout", ">log"), ("link", ">log"), ("/dev/fd/3", ">>log 3>&1")]
    {
        let script = format!(
            ": >log; {{ echo first; \"$0\" c14n a.xml -o {target}; echo last; }} {redirection}"
        );
        shell(&folder, &script).prints("");
        assert_eq!(folder.read("log"), "first\n<a><b></b></a>last\n");
    }
}

#[test]
fn standard_output_may_be_a_socket() {
    let (folder, (mut ours, theirs)) = (folder(), UnixStream::pair().unwrap());
    let arguments = ["c14n", "a.xml", "-o", "/dev/stdout"];
    assert!(folder.command(&arguments).stdout(OwnedFd::from(theirs)).status().unwrap().success());
    let mut received = String::new();
    ours.read_to_string(&mut received).unwrap();
    assert_eq!(received, "<a><b></b></a>");
}

#[test]
fn a_descriptor_is_not_edited_in_place() {
    for arguments in [
        "fmt -i /dev/fd/3 3>>a.xml",
        "fmt -i /dev/stdin <a.xml",
        "fmt a.xml -o /dev/stdout 1<>a.xml",
    ] {
        let folder = folder();
        assert!(!shell(&folder, &format!("\"$0\" {arguments}")).0.status.success(), "{arguments}");
        assert_eq!(folder.read("a.xml"), UNFORMATTED);
    }
}
