//! File tasks, and the folders that they must stay in.

use std::fs;

use super::*;

const WRITE: Function = Function::FilePrint { radix: 10, newline: false };

fn open(run: &mut Run, name: &str, mode: &str) -> Arg<'static> {
    int(run.integer(Function::FileOpen, &[text(name), text(mode)]))
}

#[test]
fn a_multichannel_descriptor_writes_to_each_channel() {
    let folder = empty_folder("channels");
    let mut run = Run::inside(&folder);
    assert_eq!(["a", "b"].map(|name| run.integer(Function::FileOpen, &[text(name)])), [2, 4]);
    run.call(WRITE, &[int(7), text("all")]);
    run.call(Function::FileClose, &[int(2)]);
    run.call(WRITE, &[int(4), text("!")]);
    run.call(WRITE, &[int(2), text("lost")]);
    run.0.flush();
    assert_eq!(["a", "b"].map(|name| fs::read_to_string(folder.join(name)).unwrap()), ["all", "all!"]);
    assert_eq!(run.printed(), "all");
    assert_eq!(run.messages(), ["no file is open for writing with the descriptor 'h2"]);
}

#[test]
fn reads_writes_and_seeks_share_one_position() {
    let mut run = Run::inside(&empty_folder("position"));
    let file = open(&mut run, "data", "w+");
    assert_eq!(file, int(0x8000_0003));
    let only = std::slice::from_ref(&file);
    run.call(WRITE, &[file.clone(), text("one\n12 34\nABC")]);
    run.call(Function::FileRewind, only);
    assert_eq!(run.integer(Function::FileGetLine, &[reg(0, 80), file.clone()]), 4);
    assert_eq!(run.text(Function::Result(0), &[]), "one\n");
    run.call(WRITE, &[file.clone(), text("9")]);
    run.call(Function::FileSeek, &[file.clone(), int(-1), int(1)]);
    assert_eq!(run.integer(Function::FileScan, &[file.clone(), text("%d %d\n"), int(0), int(0)]), 2);
    assert_eq!([run.result(2), run.result(3), run.integer(Function::FileTell, only)], [92, 34, 10]);
    run.call(Function::FileUngetChar, &[int(0x40), file.clone()]);
    assert_eq!([run.integer(Function::FileRead, &[reg(0, 32), file.clone()]), run.result(0)], [4, 0x4041_4243]);
    let at_end = [Function::FileEnd, Function::FileGetChar, Function::FileEnd];
    assert_eq!(at_end.map(|function| run.integer(function, only)), [0, -1, 1]);
}

#[test]
fn a_missing_file_gives_zero_and_a_reason() {
    let mut run = Run::inside(&empty_folder("missing"));
    assert_eq!(open(&mut run, "absent", "r"), int(0));
    assert_eq!(run.integer(Function::FileError, &[int(0), reg(0, 640)]), 2);
    assert_eq!(run.text(Function::Result(1), &[]), "No such file or directory");
    assert_eq!(run.integer(Function::FileGetChar, &[int(0)]), -1);
    let file = open(&mut run, "present", "w");
    run.call(Function::FileSeek, &[file.clone(), int(0), int(4)]);
    assert_eq!(run.integer(Function::FileError, &[file.clone(), reg(0, 640)]), 22);
    run.call(Function::FileTell, std::slice::from_ref(&file));
    assert_eq!([file, int(1)].map(|file| run.integer(Function::FileError, &[file, reg(0, 640)])), [0, 22]);
}

#[test]
fn a_dead_path_is_followed_by_its_last_part() {
    let folder = empty_folder("dead");
    fs::write(folder.join("image.hex"), "I").unwrap();
    fs::write(folder.join("e.hex"), "E").unwrap();
    let mut run = Run::inside(&folder);
    for name in ["C:/lab/Image.hex", r"D:\lab\image.hex", "C:labimage.hex", "../gone/image.hex"] {
        let file = open(&mut run, name, "r");
        assert_eq!(run.text(Function::FileGetChar, &[file]), "I", "{name}");
    }
    assert_eq!(open(&mut run, "my_image.hex", "r"), int(0));
    open(&mut run, "Q:/gone/log.txt", "w");
    assert!(folder.join("log.txt").exists());
}

#[test]
fn confined_tasks_stay_inside() {
    let outer = empty_folder("confined");
    let (project, other) = (outer.join("project"), outer.join("other.txt"));
    fs::create_dir(&project).unwrap();
    fs::write(&other, "kept").unwrap();
    let mut names = vec!["../other.txt", "../new.txt", "gone/../../other.txt", other.to_str().unwrap()];
    #[cfg(unix)]
    for (link, target) in [("link", &other), ("dangling", &outer.join("new.txt"))] {
        std::os::unix::fs::symlink(target, project.join(link)).unwrap();
        names.push(link);
    }
    let mut run = Run::inside(&project);
    for name in names.drain(..) {
        for mode in ["r", "r+", "w", "a"] {
            assert_eq!(open(&mut run, name, mode), int(0), "{name} {mode}");
        }
    }
    assert_eq!(fs::read_to_string(other).unwrap(), "kept");
    assert!(!outer.join("new.txt").exists());
    assert_eq!(
        run.messages(),
        ["`$fopen` cannot open `../other.txt`: it is outside the project and its output folder"]
    );
}

#[test]
fn a_confined_run_reads_its_project_and_writes_only_its_output() {
    let project = empty_folder("read_only");
    fs::write(project.join("snapshot"), "kept").unwrap();
    let (folders, output_dir) = (vec![project.clone()], Some(project.join("out")));
    let mut run = Run::with(|settings| {
        (settings.search_dirs, settings.output_dir, settings.confine_to) = (folders.clone(), output_dir, Some(folders));
    });
    assert_ne!(open(&mut run, "log", "w"), int(0));
    assert_ne!(open(&mut run, "snapshot", "r"), int(0));
    assert_eq!(
        [("snapshot", "r+"), ("../snapshot", "w")].map(|(name, mode)| open(&mut run, name, mode)),
        [int(0), int(0)]
    );
    assert_eq!(fs::read_to_string(project.join("snapshot")).unwrap(), "kept");
}

#[test]
fn a_confined_run_makes_only_so_many_files() {
    let folder = empty_folder("many");
    let mut run = Run::inside(&folder);
    for number in 0..1100 {
        assert_eq!(run.0.failed(), number > 1024);
        for mode in ["w", "a"] {
            let file = open(&mut run, &number.to_string(), mode);
            run.call(Function::FileClose, &[file]);
        }
    }
    assert_eq!(fs::read_dir(folder).unwrap().count(), 1024);
}

#[test]
fn a_confined_run_writes_only_so_much_even_by_seeking() {
    let folder = empty_folder("large");
    let mut run = Run::inside(&folder);
    let (file, room) = (open(&mut run, "log", "w"), (256 << 20) - (256 << 10));
    run.call(WRITE, &[file.clone(), text("four")]);
    run.call(Function::FileSeek, &[file.clone(), int(room - 3), int(0)]);
    run.call(WRITE, &[file, text("more")]);
    run.0.flush();
    assert!(run.0.failed() && run.messages()[0].contains("256 MiB"));
    assert_eq!(fs::read(folder.join("log")).unwrap(), b"four");
}
