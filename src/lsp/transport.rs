//! JSON-RPC over a pair of streams. A bad message costs only itself.

use std::io::{self, BufRead, Read, Write};
use std::sync::{Arc, Mutex};

use serde_json::{Value, json};

use crate::threads::lock;
use crate::uris;

const LONGEST_HEADER: u64 = 4096;

#[derive(Debug)]
pub enum Message {
    Request {
        id: Value,
        method: String,
        params: Value,
    },
    Notification {
        method: String,
        params: Value,
    },
    /// To a request of the server's. None has a result that matters.
    Response,
    /// It is answered with this.
    Invalid {
        id: Value,
        why: Refusal,
    },
}

#[derive(Clone, Copy, Debug)]
pub enum Code {
    ParseError = -32700,
    InvalidRequest = -32600,
    MethodNotFound = -32601,
    InvalidParams = -32602,
    InternalError = -32603,
    NotInitialized = -32002,
    Cancelled = -32800,
    /// A valid request that cannot be done. Editors show the reason.
    Failed = -32803,
}

/// An error in answer to a request.
#[derive(Debug)]
pub struct Refusal(pub Code, pub String);

impl Code {
    pub fn because(self, why: impl ToString) -> Refusal {
        Refusal(self, why.to_string())
    }
}

/// `None` at the end of the input. It fails on a bad header, after which no message can be found.
pub fn read(input: &mut impl BufRead) -> io::Result<Option<Message>> {
    let bad = |line: &str| io::Error::other(format!("expected a header, and got {line:?}"));
    let mut length = None;
    let length = loop {
        let mut line = Vec::new();
        if input.take(LONGEST_HEADER).read_until(b'\n', &mut line)? == 0 {
            return Ok(None);
        }
        match (String::from_utf8_lossy(&line).trim(), length) {
            ("", Some(length)) => break length,
            ("", None) => {}
            (line, _) => {
                let (name, value) = line.split_once(':').ok_or_else(|| bad(line))?;
                if name.eq_ignore_ascii_case("Content-Length") {
                    length = Some(value.trim().parse().map_err(|_| bad(line))?);
                }
            }
        }
    };
    let mut body = Vec::new();
    let is_whole = input.take(length).read_to_end(&mut body)? as u64 == length;
    Ok(is_whole.then(|| parse(body)))
}

fn parse(mut body: Vec<u8>) -> Message {
    replace_lone_surrogates(&mut body);
    let mut message: Value = match serde_json::from_str(&String::from_utf8_lossy(&body)) {
        Ok(message) => message,
        Err(why) => {
            return Message::Invalid { id: Value::Null, why: Code::ParseError.because(why) };
        }
    };
    uris::admit(&mut message);
    let mut take = |key| message.get_mut(key).map(Value::take);
    let (params, outcome) = (take("params").unwrap_or_default(), take("result").or(take("error")));
    let is_id = |id: &Value| id.is_number() || id.is_string();
    match (take("id"), take("method")) {
        (None, Some(Value::String(method))) => Message::Notification { method, params },
        (Some(id), Some(Value::String(method))) if is_id(&id) => {
            Message::Request { id, method, params }
        }
        (Some(_), None) if outcome.is_some() => Message::Response,
        (id, _) => Message::Invalid {
            id: id.filter(is_id).unwrap_or_default(),
            why: Code::InvalidRequest.because("this is no request, response or notification"),
        },
    }
}

/// An editor's text can have half of a surrogate pair. U+FFFD is as wide in every encoding.
fn replace_lone_surrogates(json: &mut [u8]) {
    let unit = |json: &[u8], at: usize| {
        let digits = json.get(at..at + 6)?.strip_prefix(b"\\u")?;
        u16::from_str_radix(str::from_utf8(digits).ok()?, 16).ok()
    };
    let mut at = 0;
    while at < json.len() {
        if json[at] != b'\\' {
            at += 1;
            continue;
        }
        match (unit(json, at), unit(json, at + 6)) {
            (Some(0xd800..0xdc00), Some(0xdc00..0xe000)) => at += 6,
            (Some(0xd800..0xe000), _) => json[at..at + 6].copy_from_slice(b"\\ufffd"),
            _ => {}
        }
        at += 2;
    }
}

/// Any thread can send through it.
#[derive(Clone)]
pub struct Outbox(Arc<Mutex<(Box<dyn Write + Send>, u64)>>);

impl Outbox {
    pub fn new(output: impl Write + Send + 'static) -> Self {
        Self(Arc::new(Mutex::new((Box::new(output), 0))))
    }

    pub fn respond(&self, id: &Value, outcome: Result<Value, Refusal>) {
        self.send(match outcome {
            Ok(result) => json!({"id": id, "result": result}),
            Err(Refusal(code, why)) => {
                json!({"id": id, "error": {"code": code as i32, "message": why}})
            }
        });
    }

    pub fn notify(&self, method: &str, params: Value) {
        self.send(json!({"method": method, "params": params}));
    }

    pub fn request(&self, method: &str, params: Value) {
        self.send(json!({"id": self.fresh_name(), "method": method, "params": params}));
    }

    pub fn log(&self, message: &str) {
        let error = lsp_types::MessageType::ERROR;
        self.notify("window/logMessage", json!({"type": error, "message": message}));
    }

    /// For a request or a token.
    pub fn fresh_name(&self) -> String {
        let (_, count) = &mut *lock(&self.0);
        *count += 1;
        format!("sscfa-{count}")
    }

    /// Waits for a message that is half written, and drops any that follow.
    pub fn close(&self) {
        lock(&self.0).0 = Box::new(io::sink());
    }

    /// An editor that has stopped reading also ends the input, and so the server.
    fn send(&self, mut message: Value) {
        message["jsonrpc"] = "2.0".into();
        uris::restore(&mut message);
        let body = message.to_string();
        let framed = format!("Content-Length: {}\r\n\r\n{body}", body.len());
        let (output, _) = &mut *lock(&self.0);
        let _ = output.write_all(framed.as_bytes()).and_then(|()| output.flush());
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_a_lone_surrogate_is_replaced() {
        let mut json =
            br#""\ud83d\ude00 \ud83d\ud83d\ude00 \ude00 \\ud83d \u00e9 \uD83D""#.to_vec();
        super::replace_lone_surrogates(&mut json);
        let text: String = serde_json::from_slice(&json).unwrap();
        assert_eq!(text, "😀 \u{fffd}😀 \u{fffd} \\ud83d é \u{fffd}");
    }
}
