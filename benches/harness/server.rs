//! A running `spar serve`, and the least of an HTTP client that can talk to it.
#![allow(dead_code, reason = "the benchmark and the tests each use a part")]

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Command, Stdio};

use serde_json::Value;

/// It stops when it is dropped.
pub struct Server {
    child: Child,
    /// `127.0.0.1:PORT`
    pub host: String,
}

impl Server {
    pub fn start(serve: &mut Command) -> Self {
        let mut child =
            serve.args(["--port", "0"]).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().expect("spar starts");
        let first = BufReader::new(child.stdout.take().expect("its output")).lines().next();
        let address = first.expect("a first line").expect("text");
        Self { child, host: address.trim_start_matches("http://").trim_end_matches('/').to_owned() }
    }

    pub fn id(&self) -> u32 {
        self.child.id()
    }

    /// The status and the whole response to a request line with headers, on a new connection.
    pub fn send(&self, head: &str, body: &str) -> (u16, String) {
        let (mut stream, mut response) = (TcpStream::connect(&self.host).expect("a connection"), String::new());
        let request = format!("{head}\r\nConnection: close\r\nContent-Length: {}\r\n\r\n{body}", body.len());
        stream.write_all(request.as_bytes()).expect("the request goes out");
        // A server that refuses a request unread may reset the connection after its answer.
        let _ = stream.read_to_string(&mut response);
        (response.split(' ').nth(1).and_then(|status| status.parse().ok()).expect("a status"), response)
    }

    pub fn get(&self, route: &str) -> (u16, Value) {
        json(&self.send(&format!("GET {route} HTTP/1.1\r\nHost: {}", self.host), ""))
    }

    pub fn post(&self, route: &str, body: &impl ToString) -> (u16, Value) {
        let head = format!("POST {route} HTTP/1.1\r\nHost: {}\r\nContent-Type: application/json", self.host);
        json(&self.send(&head, &body.to_string()))
    }
}

fn json((status, response): &(u16, String)) -> (u16, Value) {
    (*status, serde_json::from_str(response.split_once("\r\n\r\n").expect("a body").1).expect("JSON"))
}

impl Drop for Server {
    fn drop(&mut self) {
        // It may have ended already.
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}
