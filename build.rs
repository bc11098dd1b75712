//! Names the build by a hash of its sources and rules, so that a batch knows when its results are
//! stale. The hash is the same on every machine.

use std::{env, fs};

use walkdir::WalkDir;
use xxhash_rust::xxh3::{Xxh3, xxh3_64};

const EXTENSIONS: [&str; 5] = ["rs", "scm", "html", "css", "js"];

fn main() -> std::io::Result<()> {
    let mut hash = Xxh3::new();
    hash.update(env::var("CARGO_PKG_VERSION").unwrap_or_default().as_bytes());
    for folder in ["src", "rules"].into_iter().filter(|folder| fs::metadata(folder).is_ok()) {
        println!("cargo::rerun-if-changed={folder}");
        for entry in WalkDir::new(folder).sort_by_file_name() {
            let path = entry?.into_path();
            if path.is_file()
                && path.extension().is_some_and(|e| EXTENSIONS.iter().any(|x| e == *x))
            {
                let mut text = fs::read(&path)?;
                // Git may check a file out with either kind of line ending.
                text.retain(|&byte| byte != b'\r');
                hash.update(path.to_string_lossy().replace('\\', "/").as_bytes());
                hash.update(&xxh3_64(&text).to_le_bytes());
            }
        }
    }
    println!("cargo::rustc-env=SSCFA_BUILD={:016x}", hash.digest());
    Ok(())
}
