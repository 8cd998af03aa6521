use super::*;
use tar::{Builder, EntryType, Header};

const MANIFEST: &str = r#"{
    "id": "tiny", "version": 1, "name": "Tiny café", "description": "For tests.", "bits": 20,
    "randomness": 0, "memorability": 50, "speed": 50, "tags": []
}"#;

pub(crate) fn files() -> Files {
    [
        ("manifest.json", MANIFEST),
        ("tutorial.json", r#"{"create": ["Make it."], "enter": ["Enter it."]}"#),
        ("vectors.json", "[]"),
        ("icon.svg", "<svg/>"),
        ("logic.js", "// one\n// two\n"),
        ("assets/tiles/a.svg", "<svg/>"),
    ]
    .map(|(path, text)| (path.into(), text.into()))
    .into()
}

fn refusal(result: Result<Package>) -> String {
    result.err().unwrap().to_string()
}

fn archive_of(path: &str, kind: EntryType, size: u64) -> Vec<u8> {
    let mut header = Header::new_gnu();
    header.as_old_mut().name[..path.len()].copy_from_slice(path.as_bytes());
    header.set_entry_type(kind);
    header.set_size(size);
    header.set_cksum();
    let mut builder = Builder::new(Vec::new());
    builder.append(&header, &[][..]).unwrap();
    builder.into_inner().unwrap()
}

fn folder_of(save: impl Fn(&str) -> Vec<u8>) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (path, content) in files() {
        let path = folder.path().join(path.replace("manifest", "Manifest"));
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, save(std::str::from_utf8(&content).unwrap())).unwrap();
    }
    for clutter in ["notes.txt", "assets/.DS_Store", "assets/Thumbs.db"] {
        std::fs::write(folder.path().join(clutter), [0xff]).unwrap();
    }
    folder
}

#[test]
fn the_packed_form_is_frozen() {
    let package = Package::from_files(files()).unwrap();
    assert_eq!(
        package.digest(),
        "8996316e3e7398a843cd28e23815a80a499334fca5fe44272eaa4f9cf262a788"
    );
    assert_eq!(Package::from_bytes(package.bytes()).unwrap().files(), &files());
}

#[test]
fn a_folder_has_one_digest_however_its_files_were_saved() {
    let savers: [fn(&str) -> Vec<u8>; 3] = [
        |text| text.into(),
        |text| format!("\u{feff}{}", text.replace('\n', "\r\n")).into(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
    ];
    for save in savers {
        assert_eq!(Package::open(folder_of(save).path()).unwrap().files(), &files());
    }
    let latin1 = folder_of(|text| text.chars().map(|c| c as u8).collect());
    assert!(
        refusal(Package::open(latin1.path()))
            .starts_with("manifest.json, line 2: this is not UTF-8")
    );
}

#[test]
fn a_hostile_archive_is_refused_with_its_cause() {
    for (archive, cause) in [
        (archive_of("../../evil.js", EntryType::Regular, 0), "climbs out"),
        (archive_of("assets/../../evil.svg", EntryType::Regular, 0), "climbs out"),
        (archive_of("/evil.js", EntryType::Regular, 0), "climbs out"),
        (archive_of("logic.js", EntryType::Symlink, 0), "is a link"),
        (archive_of("logic.js", EntryType::GNUSparse, 0), "sparse"),
        (archive_of("logic.js", EntryType::Regular, 1 << 40), "larger than the whole archive"),
        (b"\x1f\x8b\x08 and ten gigabytes of zeros".to_vec(), "could unpack to any size"),
        (vec![0; MAX_PACKAGE_BYTES + 1], "over the limit of 4 MiB"),
        ([Package::from_files(files()).unwrap().bytes(), b"stowaway"].concat(), "exact form"),
        (b"hello".to_vec(), "not a module package"),
    ] {
        let refusal = refusal(Package::from_bytes(&archive));
        assert!(refusal.contains(cause), "{cause}: {refusal}");
    }
}

#[test]
fn a_faulty_file_is_named_with_its_fault() {
    for (path, content, cause) in [
        ("manifest.json", MANIFEST.replace("tiny", "password"), "id of a bundled scheme"),
        ("manifest.json", MANIFEST.replace("tiny", "../x"), "id must be"),
        ("manifest.json", MANIFEST.replace("bits", "bitz"), "unknown field `bitz`"),
        ("manifest.json", MANIFEST.replace("For tests", "\\u001b[2J"), "one line"),
        ("page.js", "'</SCRIPT>'".into(), "must not hold"),
        ("assets/run.exe", String::new(), "not an SVG"),
        ("extra.js", String::new(), "not a file of a module"),
    ] {
        let mut files = files();
        files.insert(path.into(), content.into());
        let refusal = refusal(Package::from_files(files));
        assert!(refusal.contains(cause), "{cause}: {refusal}");
    }
}
