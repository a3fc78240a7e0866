package org.simsa.harness;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.util.Base64;
import java.util.List;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;

/** A self-signed certificate for localhost, made by the JDK's keytool, and the trust that a peer needs for it. */
public record TestCertificate(String certificatePem, String keyPem, SSLContext trust) {
    private static final String PASSWORD = "changeit";

    /** The algorithm is {@code EC} or {@code RSA}. */
    public static TestCertificate make(Path newStore, String algorithm) {
        ProcessBuilder keytool = new ProcessBuilder(Simsa.jdkTool("keytool"), "-genkeypair", "-keyalg", algorithm);
        keytool.command().addAll(List.of("-dname", "CN=localhost", "-ext", "san=dns:localhost,ip:127.0.0.1"));
        keytool.command().addAll(List.of("-alias", "test", "-keystore", newStore.toString(), "-storepass", PASSWORD));
        CommandResult made = Simsa.run(keytool, "");
        if (made.exitCode() != 0) {
            throw new IllegalStateException("keytool failed: " + made);
        }
        try {
            KeyStore store = KeyStore.getInstance(newStore.toFile(), PASSWORD.toCharArray());
            Certificate certificate = store.getCertificate("test");
            TrustManagerFactory trusting = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
            trusting.init(store);
            SSLContext trust = SSLContext.getInstance("TLS");
            trust.init(null, trusting.getTrustManagers(), null);
            return new TestCertificate(
                    pem("CERTIFICATE", certificate.getEncoded()),
                    pem(
                            "PRIVATE KEY",
                            store.getKey("test", PASSWORD.toCharArray()).getEncoded()),
                    trust);
        } catch (GeneralSecurityException | IOException e) {
            throw new IllegalStateException(e);
        }
    }

    /** Puts the files where a server looks for them by default. */
    public void install(Path home) throws IOException {
        Path etc = Files.createDirectories(home.resolve("etc"));
        Files.writeString(etc.resolve("certificate.pem"), certificatePem);
        Files.writeString(etc.resolve("key.pem"), keyPem);
    }

    private static String pem(String label, byte[] der) {
        return "-----BEGIN " + label + "-----\n" + Base64.getMimeEncoder().encodeToString(der) + "\n-----END " + label
                + "-----\n";
    }
}
