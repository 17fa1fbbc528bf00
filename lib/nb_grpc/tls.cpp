// SPDX-License-Identifier: GPL-2.0-or-later
//
// gRPC cannot be started before the daemon forks, and does not say which file it disliked. So the
// files are tried with OpenSSL first, while an error can still reach whoever started the daemon.
#include <zebra.h>

#include <memory>

#include <openssl/err.h>
#include <openssl/pem.h>
#include <openssl/ssl.h>

#include "bounds.h"
#include "tls.h"

namespace nb_grpc
{
namespace
{

template <typename T> using Owned = std::unique_ptr<T, void (*)(T *)>;

Status read_file(const std::string &path, std::string &text)
{
	FILE *file = fopen(path.c_str(), "re");
	int error = errno;

	if (file) {
		text.resize(MiB);
		text.resize(fread(text.data(), 1, text.size(), file));
		text.shrink_to_fit();
		error = ferror(file) ? errno : 0;
		fclose(file);
	}
	return error ? invalid(std::string("the daemon's user cannot read it: ") + strerror(error))
		     : Status();
}

// Keeps OpenSSL from asking at the terminal.
int no_passphrase(char *, int, int, void *)
{
	return -1;
}

template <typename T>
Owned<T> read_pem(const std::string &text, T *(*read)(BIO *, T **, pem_password_cb *, void *),
		  void (*release)(T *))
{
	Owned<BIO> bio(BIO_new_mem_buf(text.data(), static_cast<int>(text.size())), BIO_vfree);

	return Owned<T>(read(bio.get(), nullptr, no_passphrase, nullptr), release);
}

Status check_cert(SSL_CTX *context, const std::string &text)
{
	Owned<X509> cert = read_pem(text, PEM_read_bio_X509, X509_free);

	if (!cert)
		return invalid("it holds no certificate in PEM");
	if (X509_cmp_current_time(X509_get0_notAfter(cert.get())) < 0)
		return invalid("the certificate has expired");
	if (!SSL_CTX_use_certificate(context, cert.get())) {
		const char *reason = ERR_reason_error_string(ERR_peek_last_error());

		return invalid(std::string("OpenSSL refuses it: ") +
			       (reason ? reason : "no reason"));
	}
	return {};
}

Status check_key(SSL_CTX *context, const std::string &text)
{
	Owned<EVP_PKEY> key = read_pem(text, PEM_read_bio_PrivateKey, EVP_PKEY_free);

	if (!key)
		return invalid("it holds no private key in PEM without a passphrase");
	if (!X509_check_private_key(SSL_CTX_get0_certificate(context), key.get()))
		return invalid("the key does not match the certificate");
	return {};
}

Status check_client_ca(SSL_CTX *, const std::string &text)
{
	if (!read_pem(text, PEM_read_bio_X509, X509_free))
		return invalid("it holds no certificate in PEM");
	return {};
}

} // namespace

Status tls_load(const Options &options, TlsFiles &files)
{
	Owned<SSL_CTX> context(SSL_CTX_new(TLS_server_method()), SSL_CTX_free);
	const struct {
		const char *option;
		const std::string &path;
		std::string &text;
		Status (*check)(SSL_CTX *context, const std::string &text);
	} table[] = {
		{ "cert=", options.cert_file, files.cert, check_cert },
		{ "key=", options.key_file, files.key, check_key },
		{ "client-ca=", options.client_ca_file, files.client_ca, check_client_ca },
	};

	if (!context)
		return { NB_STATUS_INTERNAL, "cannot initialise OpenSSL" };
	for (const auto &file : table) {
		Status status = read_file(file.path, file.text);

		if (!status.ok() || !(status = file.check(context.get(), file.text)).ok())
			return invalid(file.option + file.path + ": " + status.message);
	}
	return {};
}

} // namespace nb_grpc
