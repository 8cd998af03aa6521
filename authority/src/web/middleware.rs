use crate::Authority;
use actix_web::body::MessageBody;
use actix_web::dev::{ServiceRequest, ServiceResponse};
use actix_web::http::header::{self, HeaderValue};
use actix_web::middleware::Next;
use actix_web::web::Data;
use std::net::{IpAddr, SocketAddr};
use std::time::Instant;

/// `form-action` is left out: browsers would apply it to every redirect after the site's callback.
const PAGE_POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; \
     connect-src 'self'; frame-src 'self'; base-uri 'none'; frame-ancestors 'none'";

pub async fn secure_and_log(
    authority: Data<Authority>,
    request: ServiceRequest,
    next: Next<impl MessageBody>,
) -> actix_web::Result<ServiceResponse<impl MessageBody>> {
    let started = Instant::now();
    let forwarded = request.headers().get_all(header::X_FORWARDED_FOR);
    let forwarded: Vec<_> = forwarded.map(|value| value.to_str().unwrap_or_default()).collect();
    let peer = request.peer_addr().map(|peer| peer.ip());
    let client =
        peer.map(|peer| client_address(peer, &forwarded, &authority.config().trusted_proxies));

    let mut response = next.call(request).await?;
    for (name, value) in [
        (header::CONTENT_SECURITY_POLICY, PAGE_POLICY),
        (header::CACHE_CONTROL, "no-store"),
        (header::REFERRER_POLICY, "no-referrer"),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
    ] {
        if !response.headers().contains_key(&name) {
            response.headers_mut().insert(name, HeaderValue::from_static(value));
        }
    }
    // The route, not the URL: a query can hold a username.
    tracing::info!(
        client = client.map(tracing::field::display),
        method = %response.request().method(),
        route = response.request().match_pattern(),
        status = response.status().as_u16(),
        ms = started.elapsed().as_millis(),
        "request"
    );
    Ok(response)
}

/// Walks `X-Forwarded-For` back from the peer for as long as the hops are trusted.
fn client_address(peer: IpAddr, forwarded: &[&str], trusted: &[IpAddr]) -> IpAddr {
    let parse = |hop: &str| hop.parse().or_else(|_| hop.parse().map(|a: SocketAddr| a.ip())).ok();
    let mut hops = forwarded.iter().flat_map(|header| header.split(',')).rev();
    let mut client = peer.to_canonical();
    while trusted.contains(&client)
        && let Some(hop) = hops.next().and_then(|hop| parse(hop.trim()))
    {
        client = hop.to_canonical();
    }
    client
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn forwarded_addresses_count_only_from_a_trusted_proxy() {
        let ip = |text: &str| text.parse::<IpAddr>().unwrap();
        let client = |peer, header| client_address(ip(peer), &[header], &[ip("127.0.0.1")]);
        assert_eq!(client("192.0.2.9", "192.0.2.1"), ip("192.0.2.9"));
        assert_eq!(client("127.0.0.1", "192.0.2.66, 192.0.2.1:443"), ip("192.0.2.1"));
        assert_eq!(client("::ffff:127.0.0.1", "192.0.2.1, 127.0.0.1"), ip("192.0.2.1"));
        assert_eq!(client("127.0.0.1", "192.0.2.66, nonsense"), ip("127.0.0.1"));
    }
}
