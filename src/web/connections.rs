//! Accepts connections, and closes those whose client has gone quiet.

use std::io;
use std::time::Duration;

use axum::Router;
use axum::serve::Listener;
use hyper::server::conn::http1;
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;

/// How long a client has for the headers of its next request, and then again for the body.
pub(super) const PATIENCE: Duration = Duration::from_secs(10);

/// This stands in for `axum::serve`, which has no timeouts.
pub(super) async fn accept(listener: std::net::TcpListener, routes: Router) -> io::Result<()> {
    listener.set_nonblocking(true)?;
    let mut listener = tokio::net::TcpListener::from_std(listener)?;
    let mut http = http1::Builder::new();
    http.timer(TokioTimer::new()).header_read_timeout(PATIENCE);
    loop {
        // It waits out errors, such as having too many open files.
        let (stream, _) = Listener::accept(&mut listener).await;
        // Without this option an answer still arrives, only later.
        let _ = stream.set_nodelay(true);
        tokio::spawn(http.serve_connection(TokioIo::new(stream), TowerToHyperService::new(routes.clone())));
    }
}
