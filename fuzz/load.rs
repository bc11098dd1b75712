//! Any bytes either load and can be analysed, or give an error that can be shown.

#![no_main]

use sscfa::{Analysis, Loader, Options, analyze};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    match Loader::default().load_bytes("fuzz.scm", bytes) {
        Ok(program) => {
            let mut options = Options::default();
            options.analysis = Analysis::Global;
            options.budget.configurations = 100;
            analyze(&program, &options).expect("the options are valid");
        }
        Err(error) => assert!(!error.to_string().is_empty()),
    }
});
