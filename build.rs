//! Embeds the experiments in generators/, and identifies the build for result folders.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::{env, fs, process::Command};

use sha2::{Digest, Sha256};

const SOURCES: [&str; 3] = ["src", "crates/growth/src", "crates/pooling/src"];

/// The files below `folder` that end in `extension`, in a fixed order.
fn files(folder: &Path, extension: &str) -> std::io::Result<Vec<PathBuf>> {
    let mut found = Vec::new();
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if path.is_dir() {
            found.extend(files(&path, extension)?);
        } else if path.extension().is_some_and(|ending| ending == extension) {
            found.push(path);
        }
    }
    found.sort();
    Ok(found)
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut experiments = String::from("&[");
    for path in files(Path::new("generators"), "toml")? {
        experiments += &format!(
            "({:?}, {:?}),",
            path.file_stem().unwrap_or_default(),
            fs::read_to_string(&path)?
        );
    }
    fs::write(
        Path::new(&env::var("OUT_DIR")?).join("experiments.rs"),
        experiments + "]",
    )?;

    // A hash of the sources tells builds apart with or without git, committed or not.
    let mut hash = Sha256::new();
    // A package holds no other crate. Its Cargo.lock has their checksums instead.
    let sources = SOURCES
        .into_iter()
        .filter(|folder| Path::new(folder).is_dir());
    for folder in sources.clone() {
        for path in files(Path::new(folder), "rs")? {
            hash.update(fs::read(path)?);
        }
    }
    hash.update(fs::read("Cargo.lock").unwrap_or_default());
    let source: String = hash.finalize()[..8]
        .iter()
        .map(|byte| format!("{byte:02x}"))
        .collect();
    let rustc = Command::new(env::var("RUSTC")?)
        .arg("--version")
        .output()?
        .stdout;
    let flags = env::var("CARGO_ENCODED_RUSTFLAGS")
        .unwrap_or_default()
        .replace('\x1f', " ");
    let settings = format!(
        "{}, opt-level {}, {} {flags}",
        env::var("PROFILE")?,
        env::var("OPT_LEVEL")?,
        env::var("TARGET")?
    );
    println!("cargo::rustc-env=POOLBENCH_SOURCE={source}");
    println!(
        "cargo::rustc-env=POOLBENCH_RUSTC={}",
        String::from_utf8(rustc)?.trim()
    );
    println!("cargo::rustc-env=POOLBENCH_SETTINGS={}", settings.trim());
    for path in sources.chain(["generators", "Cargo.lock"]) {
        println!("cargo::rerun-if-changed={path}");
    }
    Ok(())
}
