# SPDX-License-Identifier: GPL-2.0-or-later
"""Certificates for a router's TLS listener, good and bad, and clients that present them."""

from i2rs import Client, Tls

TLS_PORT = 50443
PKI = "/etc/frr"
FILES = f"cert={PKI}/server.crt,key={PKI}/server.key,client-ca={PKI}/ca.crt"

MAKE_CERTIFICATES = f"""
set -e
cd {PKI}
request() {{ name=$1; shift; openssl req -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes \\
    -keyout $name.key "$@"; }}
issue() {{ name=$1 ca=$2 days=$3; shift 3; request $name "$@" | openssl x509 -req -days $days \\
    -CA $ca.crt -CAkey $ca.key -copy_extensions copy -out $name.crt; }}
request ca -x509 -subj /CN=ca -out ca.crt
request other-ca -x509 -subj /CN=ca -out other-ca.crt
issue server ca 1 -subj /CN=r1 -addext subjectAltName=DNS:r1
issue controller ca 1 -subj /CN=controller -addext subjectAltName=DNS:controller.example
issue alternative ca 1 -subj /O=lab -addext subjectAltName=DNS:controller.example
issue nameless ca 1 -subj /O=lab
issue expired ca 0 -subj /CN=controller
issue foreign other-ca 1 -subj /CN=controller
openssl pkey -in server.key -aes256 -passout pass:secret -out locked.key
chown frr *.key *.crt
install -m 600 server.key roots.key
"""


def tls_client(r1, name):
    files = [r1.path(f"{PKI}/{name}.{kind}") if name else None for kind in ("crt", "key")]
    return Client(r1.target(TLS_PORT), Tls(r1.path(f"{PKI}/ca.crt"), *files, "r1"), timeout=20)
