package org.simsa.transport.listener;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyStore;
import java.security.NoSuchAlgorithmException;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.security.spec.InvalidKeySpecException;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.Arrays;
import java.util.Base64;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.crypto.Cipher;
import javax.crypto.EncryptedPrivateKeyInfo;
import javax.crypto.SecretKeyFactory;
import javax.crypto.spec.PBEKeySpec;
import org.simsa.spi.AdminException;

/** A file of certificates or keys, in any of the forms that tools write. Says in plain words what is wrong with it. */
final class TlsFile {
    private static final int LARGEST = 1024 * 1024;
    private static final Base64.Decoder BASE64 = Base64.getMimeDecoder();
    private static final byte SEQUENCE = 0x30;
    private static final byte OCTET_STRING = 0x04;
    private static final byte[] VERSION_0 = {2, 1, 0};
    private static final Pattern KEY =
            Pattern.compile("-----BEGIN ((?:RSA |EC |ENCRYPTED )?)PRIVATE KEY-----(.*?)-----END", Pattern.DOTALL);
    private static final Pattern CERTIFICATE =
            Pattern.compile("-----BEGIN CERTIFICATE-----([^-]*)-----END CERTIFICATE-----");

    final String name;
    private final byte[] bytes;
    private final char[] password;

    TlsFile(Path file, String setting, String password) {
        this.name = file + " (" + setting + ")";
        this.password = password.toCharArray();
        try (InputStream in = Files.newInputStream(file)) {
            bytes = in.readNBytes(LARGEST);
        } catch (IOException failure) {
            throw new AdminException(
                    "Cannot read " + name + ": " + failure.getClass().getSimpleName() + ".", failure);
        }
    }

    /** Equal for files of the same name, content and password. */
    List<Object> fingerprint() {
        return List.of(name, ByteBuffer.wrap(bytes), CharBuffer.wrap(password));
    }

    /** PEM is ASCII, so dropping NULs is enough to read one that an editor saved as UTF-16. */
    private String text() {
        return new String(bytes, ISO_8859_1).replace("\0", "");
    }

    private boolean isDer() {
        return bytes.length > 8 && bytes[0] == SEQUENCE && !text().contains("-----BEGIN");
    }

    /** PKCS #12 begins with the version 3, which no certificate or key does. */
    boolean isKeyStore() {
        int at = isDer() ? contentStart(bytes, 0) : bytes.length;
        return at + 3 <= bytes.length && bytes[at] == 2 && bytes[at + 1] == 1 && bytes[at + 2] == 3;
    }

    X509Certificate[] chain() throws GeneralSecurityException {
        if (isKeyStore()) {
            Certificate[] chain = storedEntry().getCertificateChain();
            return Arrays.copyOf(chain, chain.length, X509Certificate[].class);
        }
        Stream<byte[]> blocks = CERTIFICATE.matcher(text()).results().map(block -> BASE64.decode(block.group(1)));
        List<byte[]> encoded = isDer() ? List.of(bytes) : blocks.toList();
        if (encoded.isEmpty()) {
            throw new AdminException(name + " holds no PEM certificate, and is neither DER nor PKCS #12.");
        }
        X509Certificate[] chain = new X509Certificate[encoded.size()];
        for (int i = 0; i < chain.length; i++) {
            chain[i] = (X509Certificate) CertificateFactory.getInstance("X.509")
                    .generateCertificate(new ByteArrayInputStream(encoded.get(i)));
        }
        return chain;
    }

    private KeyStore.PrivateKeyEntry storedEntry() throws GeneralSecurityException {
        KeyStore store = KeyStore.getInstance("PKCS12");
        try {
            store.load(new ByteArrayInputStream(bytes), password);
        } catch (IOException failure) {
            throw new AdminException(
                    "Cannot open " + name + " with tls.password: " + failure.getMessage() + ".", failure);
        }
        for (String alias : Collections.list(store.aliases())) {
            if (store.entryInstanceOf(alias, KeyStore.PrivateKeyEntry.class) && store.getCertificate(alias) != null) {
                return (KeyStore.PrivateKeyEntry) store.getEntry(alias, new KeyStore.PasswordProtection(password));
            }
        }
        throw new AdminException(name + " holds no private key with its certificate.");
    }

    /** Empty if it is not a key of the same kind as the certified one. */
    Optional<PrivateKey> key(PublicKey certified) throws GeneralSecurityException {
        if (isKeyStore()) {
            return Optional.of(storedEntry().getPrivateKey());
        }
        byte[] der = isDer() ? bytes : pemKey();
        for (byte[] pkcs8 : List.of(der, wrapped(der, certified))) {
            try {
                return Optional.of(KeyFactory.getInstance(certified.getAlgorithm())
                        .generatePrivate(new PKCS8EncodedKeySpec(pkcs8)));
            } catch (InvalidKeySpecException notThisForm) {
                // The next form is tried.
            }
        }
        return Optional.empty();
    }

    private byte[] pemKey() {
        Matcher block = KEY.matcher(text());
        if (!block.find() || block.group(2).contains("Proc-Type")) {
            throw new AdminException(name + " holds no key as PKCS #8, PKCS #12, or unencrypted PKCS #1 or SEC1;"
                    + " 'openssl pkey -in OLD -out NEW' converts others.");
        }
        byte[] der = BASE64.decode(block.group(2));
        return block.group(1).equals("ENCRYPTED ") ? decrypted(der) : der;
    }

    private byte[] decrypted(byte[] der) {
        try {
            EncryptedPrivateKeyInfo sealed = new EncryptedPrivateKeyInfo(der);
            if (sealed.getAlgParameters() == null) {
                throw new NoSuchAlgorithmException("Java does not know its encryption, " + sealed.getAlgName());
            }
            // For PBES2, Java 17 names the cipher in the parameters alone.
            String algorithm = sealed.getAlgName().startsWith("PBEWith")
                    ? sealed.getAlgName()
                    : sealed.getAlgParameters().toString();
            Cipher cipher = Cipher.getInstance(algorithm);
            cipher.init(
                    Cipher.DECRYPT_MODE,
                    SecretKeyFactory.getInstance(algorithm).generateSecret(new PBEKeySpec(password)),
                    sealed.getAlgParameters());
            return sealed.getKeySpec(cipher).getEncoded();
        } catch (IOException | GeneralSecurityException failure) {
            throw new AdminException(
                    "Cannot decrypt " + name + " with tls.password: " + failure.getMessage() + ".", failure);
        }
    }

    /** PKCS #8 is a PKCS #1 or SEC1 key behind the name of its algorithm, with which the public key begins too. */
    private static byte[] wrapped(byte[] bareKey, PublicKey certified) {
        byte[] info = certified.getEncoded();
        int start = contentStart(info, 0);
        int content = contentStart(info, start);
        int length = content == start + 2
                ? info[start + 1]
                : new BigInteger(1, info, start + 2, content - start - 2).intValue();
        return element(
                SEQUENCE, VERSION_0, Arrays.copyOfRange(info, start, content + length), element(OCTET_STRING, bareKey));
    }

    private static int contentStart(byte[] der, int element) {
        return element + 2 + (der[element + 1] < 0 ? der[element + 1] & 0x7f : 0);
    }

    private static byte[] element(byte tag, byte[]... parts) {
        int length = Stream.of(parts).mapToInt(part -> part.length).sum();
        int lengthBytes = length < 0x80 ? 0 : (Integer.SIZE - Integer.numberOfLeadingZeros(length) + 7) / Byte.SIZE;
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        out.write(tag);
        out.write(lengthBytes == 0 ? length : 0x80 | lengthBytes);
        for (int i = lengthBytes - 1; i >= 0; i--) {
            out.write(length >> (i * Byte.SIZE));
        }
        Stream.of(parts).forEach(out::writeBytes);
        return out.toByteArray();
    }
}
