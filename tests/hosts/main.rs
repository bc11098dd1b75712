//! Projects as their own Schemes read them: `sscfa.toml`, `--scheme`, signatures and bounds.

mod bounds;
mod chez;
mod dependencies;
mod programs;
mod project;
mod schemes;
mod signatures;
#[allow(dead_code, reason = "these tests use a part")]
#[path = "../cli/support.rs"]
mod support;

use support::{Sandbox, column};

impl Sandbox {
    /// What `run` prints, which must succeed.
    #[track_caller]
    fn output(&self, arguments: &str) -> String {
        self.run(&format!("run {arguments}")).exits(0).stdout
    }

    /// The kind of each note.
    #[track_caller]
    fn notes(&self, arguments: &str) -> Vec<String> {
        let answer = self.run(&format!("analyze --format json {arguments}")).exits(0).json();
        column(&answer["notes"], "kind")
    }

    /// The values of a variable, without their sites.
    #[track_caller]
    fn values(&self, arguments: &str, name: &str) -> String {
        let answer = self.run(&format!("analyze --format json {arguments}")).exits(0).json();
        let variable = answer["variables"].as_array().unwrap().iter().find(|it| it["name"] == name);
        let values = variable.unwrap()["values"].as_array().unwrap().iter();
        let mut values: Vec<_> =
            values.map(|it| it.as_str().unwrap().split('@').next().unwrap()).collect();
        values.dedup();
        values.join(" ")
    }

    /// The line and rule of each certain fault.
    #[track_caller]
    fn faults(&self, arguments: &str) -> Vec<String> {
        let checked = self.run(&format!("check --format json {arguments}")).json();
        assert!(
            column(&checked["programs"], "status").iter().all(|it| it == "complete"),
            "{checked}"
        );
        let certain =
            checked["findings"].as_array().unwrap().iter().filter(|it| it["severity"] == "certain");
        let line = |it: &serde_json::Value| {
            it["at"].as_str().unwrap().rsplit(':').nth(1).unwrap().to_owned()
        };
        certain.map(|it| format!("{} {}", line(it), it["rule"].as_str().unwrap())).collect()
    }
}

const NONE: [&str; 0] = [];
