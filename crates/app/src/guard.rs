//! Who may use the server: only the page at the address that was printed.

use std::io;

use tiny_http::Request;

/// Sent with every reply. The page may run only its own files, and reach no other host.
pub(crate) const HEADERS: [(&str, &str); 6] = [
    (
        "Content-Security-Policy",
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; \
         connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; \
         require-trusted-types-for 'script'; trusted-types report",
    ),
    ("Cross-Origin-Opener-Policy", "same-origin"),
    ("Cross-Origin-Resource-Policy", "same-origin"),
    ("Referrer-Policy", "same-origin"),
    ("X-Content-Type-Options", "nosniff"),
    ("Cache-Control", "no-store"),
];

pub(crate) struct Guard {
    port: u16,
    /// The first part of every path. Unlike a cookie, it is not sent to other ports of this host.
    token: String,
}

impl Guard {
    pub(crate) fn new(port: u16) -> io::Result<Self> {
        let mut bytes = [0; 16];
        getrandom::fill(&mut bytes).map_err(|error| io::Error::other(error.to_string()))?;
        Ok(Self { port, token: format!("{:032x}", u128::from_le_bytes(bytes)) })
    }

    pub(crate) fn address(&self) -> String {
        format!("http://127.0.0.1:{}/{}/", self.port, self.token)
    }

    /// The route that a request asks for, unless it is refused.
    pub(crate) fn admit(&self, request: &Request) -> Option<String> {
        // A site may point its own name at this address, and would then be of the same origin.
        let host = header(request, "Host")?;
        let (name, port) = host.split_once(':').unwrap_or((host, "80"));
        let is_own_host =
            ["127.0.0.1", "localhost"].contains(&name) && port.parse() == Ok(self.port);
        let is_own_origin =
            header(request, "Origin").is_none_or(|it| it.strip_prefix("http://") == Some(host));
        // A browser sends no origin for a script or a picture. A link may be followed from anywhere.
        let is_own_site = header(request, "Sec-Fetch-Site").is_none_or(|it| it == "same-origin")
            || header(request, "Sec-Fetch-Dest") == Some("document");
        let (token, route) = request.url().strip_prefix('/')?.split_once('/')?;
        (is_own_host && is_own_origin && is_own_site && self.is_token(token)).then(|| route.into())
    }

    /// It takes as long wherever the two differ.
    fn is_token(&self, given: &str) -> bool {
        let pairs = given.bytes().zip(self.token.bytes());
        given.len() == self.token.len() && pairs.fold(0, |any, (a, b)| any | (a ^ b)) == 0
    }
}

pub(crate) fn header<'a>(request: &'a Request, name: &'static str) -> Option<&'a str> {
    request.headers().iter().find(|header| header.field.equiv(name)).map(|it| it.value.as_str())
}
