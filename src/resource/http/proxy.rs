//! Chooses a proxy from the environment, as curl does.

use std::io;
use std::net::IpAddr;

use ipnet::IpNet;
use url::{Host, Url};

/// The proxy through which `url` must be reached. One that cannot be used is an error.
pub(super) fn proxy_for(url: &Url) -> io::Result<Option<Url>> {
    choose(url, |name| Some(std::env::var_os(name)?.to_string_lossy().into_owned()))
}

fn choose(url: &Url, variable: impl Fn(&str) -> Option<String>) -> io::Result<Option<Url>> {
    let first_set = |names: &[&'static str]| {
        names.iter().find_map(|&name| Some((name, variable(name).filter(|it| !it.is_empty())?)))
    };
    // Not HTTP_PROXY, which the client of a CGI program can set with a `Proxy` header.
    let names: &[_] = match url.scheme() {
        "https" => &["https_proxy", "HTTPS_PROXY", "all_proxy", "ALL_PROXY"],
        _ => &["http_proxy", "all_proxy", "ALL_PROXY"],
    };
    let Some((name, value)) = first_set(names) else { return Ok(None) };
    if first_set(&["no_proxy", "NO_PROXY"]).is_some_and(|(_, list)| is_exempt(url, &list)) {
        return Ok(None);
    }
    // The value may hold a password, so it is not shown.
    let fault = match parse(&value) {
        Some(proxy) if matches!(proxy.scheme(), "http" | "https") => return Ok(Some(proxy)),
        Some(proxy) => format!("names a {} proxy, and only http and https work", proxy.scheme()),
        None => "is not the URL of a proxy".to_owned(),
    };
    let message = format!("`{name}` {fault}; change it, or list the host in `no_proxy`");
    Err(io::Error::new(io::ErrorKind::Unsupported, message))
}

fn parse(value: &str) -> Option<Url> {
    let (scheme, rest) = value.split_once("://").unwrap_or(("http", value));
    let mut proxy = Url::parse(&format!("{scheme}://{rest}")).ok()?;
    // `Url` forgets a port that is its scheme's default, so a scheme without one is asked.
    let has_port = Url::parse(&format!("proxy://{rest}")).ok()?.port().is_some();
    if proxy.scheme() == "http" && !has_port {
        proxy.set_port(Some(1080)).ok()?;
    }
    Some(proxy)
}

/// Whether the `list` of `no_proxy` has the host, a domain above it, or a network around it.
fn is_exempt(url: &Url, list: &str) -> bool {
    let mut entries = list.split([',', ' ', '\t']).filter(|entry| !entry.is_empty());
    let address = match url.host() {
        _ if list.trim() == "*" => return true,
        Some(Host::Ipv4(address)) => IpAddr::from(address),
        Some(Host::Ipv6(address)) => IpAddr::from(address),
        Some(Host::Domain(name)) => {
            let name = format!(".{}", name.trim_end_matches('.'));
            let suffix = |entry: &str| format!(".{}", entry.trim_matches('.').to_ascii_lowercase());
            return entries.any(|entry| name.ends_with(&suffix(entry)));
        }
        None => return false,
    };
    entries.any(|entry| {
        entry.parse() == Ok(address) || entry.parse::<IpNet>().is_ok_and(|it| it.contains(&address))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Only chooses: nothing is contacted.
    fn chosen(url: &str, environment: &str) -> Option<String> {
        let variable = |name: &str| {
            let mut pairs = environment.split(' ').filter_map(|pair| pair.split_once('='));
            pairs.find(|pair| pair.0 == name).map(|pair| pair.1.to_owned())
        };
        choose(&url.parse().unwrap(), variable).unwrap().map(String::from)
    }

    #[test]
    fn the_scheme_chooses_the_variable() {
        assert_eq!(chosen("http://h/", "https_proxy=s HTTP_PROXY=u"), None);
        assert_eq!(chosen("http://h/", "http_proxy=p all_proxy=a").unwrap(), "http://p:1080/");
        assert_eq!(chosen("http://h/", "http_proxy= ALL_PROXY=a:80").unwrap(), "http://a/");
        assert_eq!(chosen("https://h/", "HTTPS_PROXY=https://s").unwrap(), "https://s/");
    }

    #[test]
    fn exemptions_are_domains_addresses_and_networks() {
        let is_listed = |url: &str| is_exempt(&url.parse().unwrap(), ".A.test, 127.0.0.0/30,::1");
        assert!(
            ["http://a.test", "http://b.a.test.", "http://127.0.0.3", "http://[::1]"]
                .into_iter()
                .all(is_listed)
        );
        assert!(!["http://ba.test", "http://127.0.0.4"].into_iter().any(is_listed));
    }
}
