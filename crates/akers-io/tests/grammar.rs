//! The scanner that finds the place of a fault, held to the `ron` crate on texts in all its forms.

use akers_io::Source;
use fastrand::Rng;

/// Stands just before the value that is at fault.
const MARK: char = '\u{1}';
const FIELDS: [&str; 3] = ["duration", "release", "tail"];

struct Writer {
    rng: Rng,
    /// How many more numbers come before the one at fault.
    countdown: isize,
}

impl Writer {
    fn pick(&mut self, choices: &[&str]) -> String {
        self.rng.choice(choices).unwrap().to_string()
    }

    fn space(&mut self) -> String {
        let spaces = [
            "",
            "",
            "",
            " ",
            "\n",
            "\r\n\t",
            "\u{200e}",
            "\u{85}",
            "\u{2028}",
            "\u{b}",
            "// \" ( r#\" /* '\n",
            "/* ] \" // */",
            "/* /* ( */ \n , */",
            "/**/",
            "/***/",
        ];
        self.pick(&spaces) + &self.pick(&spaces)
    }

    /// The tokens with any space between them.
    fn join(&mut self, tokens: &[&str]) -> String {
        tokens.iter().map(|token| self.space() + token).collect()
    }

    fn text(&mut self) -> String {
        let unique = self.rng.u64(..);
        let bits = [
            "\"",
            "\"#",
            "\\",
            "(",
            "]",
            ",",
            "//",
            "/*",
            "*/",
            "'",
            "é",
            "\n",
            "#![",
            "r#",
            "duration:",
        ];
        let content: String = (0..self.rng.usize(..5)).map(|_| self.pick(&bits)).collect();
        match self.rng.u8(..4) {
            0 if !content.contains('"') => format!("r\"{unique}{content}\""),
            1 if !content.contains("\"#") => format!("r#\"{unique}{content}\"#"),
            2 => format!("r###\"{unique}{content}\"###"),
            _ => format!("{:?}", format!("{unique}{content}")),
        }
    }

    fn number(&mut self) -> String {
        self.countdown -= 1;
        if self.countdown == -1 {
            return format!("{MARK}{}", self.pick(&["-1", "-2.5e0", "-0x1f", "r#\"-3\"#"]));
        }
        self.pick(&[
            "1", "+2", "1_0", "0x1F", "0b11", "2.5", ".5", "1e1", "3u8", "4.0f32", "b'\"'", "b'('",
            "b'\\''", "\"7\"",
        ])
    }

    fn list(&mut self, [open, close]: [&str; 2], items: &[String]) -> String {
        let comma = self.space() + ",";
        let last = if self.rng.bool() { &*comma } else { "" };
        let items: Vec<_> = items.iter().map(|item| self.space() + item).collect();
        format!("{open}{}{last}{}{close}", items.join(&comma), self.space())
    }

    fn field(&mut self, name: &str, value: &str, is_optional: bool) -> String {
        let name = self.pick(&["", "", "r#"]) + name;
        let value = if is_optional && !value.starts_with(MARK) && self.rng.u8(..4) == 0 {
            self.join(&["Some", "(", value, ")"])
        } else {
            value.into()
        };
        self.join(&[&name, ":", &value])
    }

    fn fields(&mut self, kind: &str, mut fields: Vec<String>) -> String {
        self.rng.shuffle(&mut fields);
        self.pick(&["", kind]) + &self.space() + &self.list(["(", ")"], &fields)
    }

    fn operation(&mut self) -> String {
        let machine = self.text();
        if self.rng.bool() {
            let parts = [machine, self.number()];
            return self.list(["(", ")"], &parts);
        }
        let mut fields = vec![self.field("machine", &machine, false)];
        for name in &FIELDS[..self.rng.usize(1..=3)] {
            let number = self.number();
            fields.push(self.field(name, &number, false));
        }
        self.fields("", fields)
    }

    fn job(&mut self) -> String {
        let operations: Vec<_> = (0..self.rng.usize(1..4)).map(|_| self.operation()).collect();
        let values = [self.list(["[", "]"], &operations), self.text(), self.number()];
        let fields = ["operations", "name", "due"].into_iter().zip(&values);
        let fields =
            fields.map(|(name, value)| self.field(name, value, name != "operations")).collect();
        self.fields("Job", fields)
    }

    fn instance(&mut self) -> String {
        let mut text = String::new();
        for _ in 0..self.rng.usize(..3) {
            let extension = self.pick(&["implicit_some", "unwrap_newtypes"]);
            text += &self.join(&[
                "#",
                "!",
                "[",
                "enable",
                "(",
                &extension,
                ",",
                "implicit_some",
                ")",
                "]",
            ]);
        }
        let jobs: Vec<_> = (0..self.rng.usize(1..4)).map(|_| self.job()).collect();
        let (jobs, name) = (self.list(["[", "]"], &jobs), self.text());
        let fields = vec![self.field("jobs", &jobs, false), self.field("name", &name, true)];
        text + &self.space() + &self.fields("Instance", fields)
    }
}

#[test]
fn a_fault_is_found_in_whatever_ron_accepts() {
    let (mut valid, mut located) = (0, 0);
    for seed in 0..3000 {
        let text = Writer { rng: Rng::with_seed(seed), countdown: (seed % 12) as isize }.instance();
        // Not named as RON, so that the scanner must also tell what it is.
        let read = Source::from_text("shop.txt", text.replace(MARK, "")).instance();
        let Some((before, _)) = text.split_once(MARK) else {
            assert!(read.is_ok(), "{}\n{text}", read.unwrap_err());
            valid += 1;
            continue;
        };
        let error = read.unwrap_err();
        let place = (
            before.matches('\n').count() + 1,
            before.rsplit('\n').next().unwrap().chars().count() + 1,
        );
        assert!(error.cause().contains("must not be negative"), "{error}\n{text}");
        assert_eq!(error.position(), Some(place), "{text}");
        located += 1;
    }
    assert!(valid > 300 && located > 1500, "{valid} {located}");
}

#[test]
fn a_key_in_json_may_be_escaped() {
    let error = Source::from_text("shop.json", r#"{"j\u006fbs": [{"operations": [["M\"", -1]]}]}"#)
        .instance()
        .unwrap_err();
    assert_eq!(error.position(), Some((1, 40)));
}
