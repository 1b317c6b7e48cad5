//! Keeps other sites out. Any page in the user's browser can send requests to 127.0.0.1, or point its own name there.

use axum::extract::Request;
use axum::http::{HeaderName, HeaderValue, StatusCode, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};

use super::Refusal;

const LONGEST_ADDRESS: usize = 8 << 10;
const HEADERS: [(HeaderName, &str); 4] = [
    (
        header::CONTENT_SECURITY_POLICY,
        "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    ),
    (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
    (header::REFERRER_POLICY, "same-origin"),
    (header::CACHE_CONTROL, "no-store"),
];

pub(super) async fn check(request: Request, next: Next) -> Response {
    let mut response = match refusal(&request) {
        Some((status, cause)) => Refusal(status, cause.to_owned()).into_response(),
        None => next.run(request).await,
    };
    response.headers_mut().extend(HEADERS.map(|(name, value)| (name, HeaderValue::from_static(value))));
    response
}

fn refusal(request: &Request) -> Option<(StatusCode, &'static str)> {
    let all = |name| request.headers().get_all(name).iter().map(|value| value.to_str().unwrap_or("?"));
    let hosts: Vec<&str> = all("host").collect();
    let [host] = hosts[..] else { return Some((StatusCode::BAD_REQUEST, "a request needs one Host header")) };
    if !is_this_machine(host) || request.uri().authority().is_some_and(|named| !is_this_machine(named.as_str())) {
        return Some((StatusCode::FORBIDDEN, "the Host is foreign; use 127.0.0.1 or localhost"));
    }
    // An image or a script on another site sends no Origin, but browsers say where it is. A link may lead to the page.
    let is_api = request.uri().path().starts_with("/api");
    if all("origin").any(|origin| !origin.eq_ignore_ascii_case(&format!("http://{host}")))
        || (is_api && all("sec-fetch-site").any(|site| site != "same-origin" && site != "none"))
    {
        return Some((StatusCode::FORBIDDEN, "the Origin is foreign; only this server's own page may ask"));
    }
    (request.uri().to_string().len() > LONGEST_ADDRESS)
        .then_some((StatusCode::URI_TOO_LONG, "the address is over 8 KiB"))
}

/// The port may be any, since `ssh -L` can forward from another.
fn is_this_machine(host: &str) -> bool {
    let (name, port) = host.split_once(':').unwrap_or((host, "80"));
    (name == "127.0.0.1" || name.eq_ignore_ascii_case("localhost")) && port.parse::<u16>().is_ok()
}
