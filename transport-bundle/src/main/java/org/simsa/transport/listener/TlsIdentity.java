package org.simsa.transport.listener;

import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.handler.ssl.SslProvider;
import java.security.GeneralSecurityException;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.Signature;
import java.security.cert.X509Certificate;
import java.security.interfaces.RSAKey;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import javax.net.ssl.SSLException;
import org.simsa.spi.AdminException;

/** A certificate chain with its key, ready to serve. */
record TlsIdentity(SslContext context, X509Certificate certificate) {
    private static final Duration WARNING_TIME = Duration.ofDays(14);

    /** One session is remembered for each this much heap. The JDK would keep 20,480 in any heap. */
    private static final int HEAP_PER_SESSION = 256 * 1024;

    static TlsIdentity of(TlsFile certificates, TlsFile keys) {
        try {
            X509Certificate[] chain = certificates.chain();
            PublicKey certified = chain[0].getPublicKey();
            // A renewal replaces two files one after the other, and the pair in between must not be put to use.
            PrivateKey key = keys.key(certified)
                    .filter(found -> isPair(found, certified))
                    .orElseThrow(() -> new AdminException(keys.name + " is not the key of the certificate."));
            SslContext context = SslContextBuilder.forServer(key, chain)
                    .sslProvider(SslProvider.JDK)
                    .sessionCacheSize(Runtime.getRuntime().maxMemory() / HEAP_PER_SESSION)
                    .build();
            return new TlsIdentity(context, chain[0]);
        } catch (GeneralSecurityException | IllegalArgumentException | SSLException failure) {
            throw new AdminException(
                    "Cannot use " + certificates.name + " and " + keys.name + " for TLS: " + failure.getMessage(),
                    failure);
        }
    }

    private static boolean isPair(PrivateKey key, PublicKey certified) {
        if (key instanceof RSAKey secret && certified instanceof RSAKey known) {
            return secret.getModulus().equals(known.getModulus());
        }
        try {
            Signature signature =
                    Signature.getInstance(key.getAlgorithm().equals("EC") ? "SHA256withECDSA" : key.getAlgorithm());
            // Java 17 cannot verify an EdDSA signature of nothing.
            signature.initSign(key);
            signature.update((byte) 0);
            byte[] signed = signature.sign();
            signature.initVerify(certified);
            signature.update((byte) 0);
            return signature.verify(signed);
        } catch (GeneralSecurityException ofAnotherKind) {
            return false;
        }
    }

    /** What is wrong with the certificate's dates, or soon will be. */
    Optional<String> warning(Instant now) {
        Instant start = certificate.getNotBefore().toInstant();
        Instant end = certificate.getNotAfter().toInstant();
        if (now.isBefore(start)) {
            return Optional.of("The TLS certificate is not valid until " + start + "; check this machine's clock.");
        }
        return now.plus(WARNING_TIME).isAfter(end)
                ? Optional.of("The TLS certificate " + (now.isAfter(end) ? "expired" : "expires") + " at " + end
                        + "; renew tls.certificate.")
                : Optional.empty();
    }
}
