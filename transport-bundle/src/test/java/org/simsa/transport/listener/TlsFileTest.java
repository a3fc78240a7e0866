package org.simsa.transport.listener;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.util.Arrays;
import java.util.Base64;
import java.util.Random;
import javax.crypto.Cipher;
import javax.crypto.EncryptedPrivateKeyInfo;
import javax.crypto.SecretKeyFactory;
import javax.crypto.spec.PBEKeySpec;
import javax.crypto.spec.PBEParameterSpec;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.lifecycle.AfterContainer;
import net.jqwik.api.lifecycle.BeforeContainer;
import org.simsa.harness.Folders;
import org.simsa.harness.TestCertificate;
import org.simsa.spi.AdminException;

class TlsFileTest {
    private static final String PASSWORD = "changeit";

    private static Path folder;
    private static TestCertificate[] pairs;

    @BeforeContainer
    static void makeCertificates() throws IOException {
        folder = Files.createTempDirectory("tls");
        pairs = new TestCertificate[] {
            TestCertificate.make(folder.resolve("0.p12"), "EC"), TestCertificate.make(folder.resolve("1.p12"), "RSA")
        };
    }

    @AfterContainer
    static void deleteThem() {
        Folders.delete(folder);
    }

    @Property(seed = "8", tries = 200)
    void aDamagedFileServesOrIsNamedInTheRefusal(@ForAll long seed) throws IOException, GeneralSecurityException {
        Random random = new Random(seed);
        int pair = random.nextInt(pairs.length);
        byte[] certificate = pairs[pair].certificatePem().getBytes(ISO_8859_1);
        byte[] key = pairs[pair].keyPem().getBytes(ISO_8859_1);
        switch (random.nextInt(6)) {
            case 0 -> certificate = damaged(certificate, random);
            case 1 -> certificate = damaged(der(certificate), random);
            case 2 -> certificate = damaged(Files.readAllBytes(folder.resolve(pair + ".p12")), random);
            case 3 -> key = damaged(key, random);
            case 4 -> key = damaged(der(key), random);
            default -> key = encryptedPem(damaged(encrypted(der(key)), random));
        }
        try {
            TlsFile certificates = file("tls.certificate", certificate);
            TlsIdentity.of(certificates, certificates.isKeyStore() ? certificates : file("tls.key", key));
        } catch (AdminException refusal) {
            assertThat(refusal).hasMessageContaining(folder.toString());
        }
    }

    private static TlsFile file(String setting, byte[] bytes) throws IOException {
        return new TlsFile(Files.write(folder.resolve(setting), bytes), setting, PASSWORD);
    }

    private static byte[] der(byte[] pem) {
        return Base64.getMimeDecoder().decode(new String(pem, ISO_8859_1).replaceAll("-----.*", ""));
    }

    private static byte[] encrypted(byte[] key) throws IOException, GeneralSecurityException {
        String algorithm = "PBEWithSHA1AndDESede";
        Cipher cipher = Cipher.getInstance(algorithm);
        cipher.init(
                Cipher.ENCRYPT_MODE,
                SecretKeyFactory.getInstance(algorithm).generateSecret(new PBEKeySpec(PASSWORD.toCharArray())),
                new PBEParameterSpec(new byte[8], 1));
        return new EncryptedPrivateKeyInfo(cipher.getParameters(), cipher.doFinal(key)).getEncoded();
    }

    private static byte[] encryptedPem(byte[] der) {
        return "-----BEGIN ENCRYPTED PRIVATE KEY-----\n%s\n-----END ENCRYPTED PRIVATE KEY-----\n"
                .formatted(Base64.getMimeEncoder().encodeToString(der))
                .getBytes(ISO_8859_1);
    }

    /** Half of the damage is near the start, where the structure is. */
    private static byte[] damaged(byte[] whole, Random random) {
        byte[] bytes = whole.clone();
        for (int i = random.nextInt(3); i >= 0; i--) {
            bytes[random.nextInt(random.nextBoolean() ? 48 : bytes.length)] =
                    (byte) random.nextInt(random.nextBoolean() ? 8 : 256);
        }
        return random.nextInt(8) == 0 ? Arrays.copyOf(bytes, random.nextInt(bytes.length)) : bytes;
    }
}
