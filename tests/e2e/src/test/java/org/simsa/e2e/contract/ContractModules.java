package org.simsa.e2e.contract;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import org.simsa.harness.JarBuilder;

/** The code that the contract runs. Probe, Other and Quitter are one source under three names, and Brief is Cards with a short hold. */
public final class ContractModules {
    private static final String WORDS = "package words; public interface Words { String greeting(); }";
    private static final Map<String, Map<String, byte[]>> COMPILED = new HashMap<>();

    private ContractModules() {}

    /** The class is in the package {@code contract}, and has the module's name. Its version is 0. */
    public static String source(String module) throws IOException {
        String file =
                Map.of("Table", "Table", "Cards", "Cards", "Brief", "Cards").getOrDefault(module, "Probe");
        try (InputStream text = ContractModules.class.getResourceAsStream("/contract/" + file + ".java")) {
            String source = new String(text.readAllBytes(), UTF_8).replace(file, module);
            return module.equals("Brief") ? source.replace("\"10m\"", "\"1s\"") : source;
        }
    }

    /** The version is written into the class files, so that a swap needs no compiler. A negative one fails to start. */
    public static byte[] jar(String module, int version) throws IOException {
        if (!COMPILED.containsKey(module)) {
            COMPILED.put(module, new JarBuilder(source(module)).files());
        }
        JarBuilder jar = new JarBuilder();
        String number = String.format(Locale.ROOT, "%+08d", version);
        COMPILED.get(module)
                .forEach((path, code) -> jar.file(
                        path,
                        new String(code, ISO_8859_1).replace("+0000000", number).getBytes(ISO_8859_1)));
        return jar.bytes();
    }

    /** A bundle whose module Speaker is also a service, of an interface in a package that it exports. */
    public static byte[] speaker(String greeting) {
        return new JarBuilder(WORDS, """
                        package speaker;
                        import org.simsa.api.*;
                        @ModuleInfo(name = "Speaker")
                        public class Speaker implements SimsaModule, words.Words {
                          public String greeting() { return "%s"; }
                          public void onMessage(Client from, Message message) { from.send(greeting()); }
                        }""".formatted(greeting))
                .bundle("speaker", "1.0.0")
                .module("speaker.Speaker", "Speaker")
                .header("Export-Package", "words")
                .file("OSGI-INF/words.xml", """
                        <scr:component xmlns:scr="http://www.osgi.org/xmlns/scr/v1.3.0" name="words">
                          <service><provide interface="words.Words"/></service>
                          <implementation class="speaker.Speaker"/>
                        </scr:component>""".getBytes(UTF_8))
                .bytes();
    }

    /** A bundle whose module Greeter answers with the greeting of {@link #speaker}'s service, and a kept count. */
    public static byte[] greeter() {
        return new JarBuilder("""
                        package greeter;
                        import org.simsa.api.*;
                        @ModuleInfo(name = "Greeter")
                        public class Greeter implements SimsaModule {
                          words.Words words;
                          @Keep int count;
                          public void onMessage(Client from, Message message) { from.send(words.greeting() + " " + ++count); }
                        }""", WORDS)
                .without("words")
                .bundle("greeter", "1.0.0")
                .header("Import-Package", "org.simsa.api,words")
                .header("Service-Component", "OSGI-INF/greeter.xml")
                .file("OSGI-INF/greeter.xml", """
                        <scr:component xmlns:scr="http://www.osgi.org/xmlns/scr/v1.3.0" name="greeter.Greeter">
                          <property name="simsa.module.name" value="Greeter"/>
                          <service><provide interface="org.simsa.api.SimsaModule"/></service>
                          <reference name="words" interface="words.Words" field="words"/>
                          <implementation class="greeter.Greeter"/>
                        </scr:component>""".getBytes(UTF_8))
                .bytes();
    }
}
