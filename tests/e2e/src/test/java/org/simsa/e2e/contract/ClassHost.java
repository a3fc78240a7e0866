package org.simsa.e2e.contract;

import java.io.IOException;
import java.util.Map;
import org.simsa.e2e.RawConsole;
import org.simsa.harness.ClassMember;
import org.simsa.harness.ServerProcess;

/** One student's JVM, with a project for each module. */
final class ClassHost extends ServedHost {
    private final ClassMember student;

    /** @param sandbox the value of {@code class.sandbox} */
    ClassHost(String sandbox) throws IOException {
        super(ServerProcess.builder()
                .shortLived()
                .set("class.sandbox", sandbox)
                .set("class.cpu-burst", "10m")
                .start());
        student = new ClassMember(
                front, "ann", command(front, "class add ann").strip().split("\\s+", 3)[1]);
        try (RawConsole console = RawConsole.admitted(front)) {
            // A refusal is left for the tests of settings to show.
            console.send("config set module.ann:Probe.colour green").readThrough(":done ");
        }
    }

    @Override
    public Place place() {
        return Place.STUDENT;
    }

    @Override
    String listed(String module) {
        return "ann:" + module;
    }

    @Override
    public boolean offer(String module, byte[] jar) {
        ClassMember.Reply reply = student.push(module, Map.of(module + ".jar", jar));
        if (reply.status() == 422) {
            return false;
        }
        reply.orFail();
        return true;
    }

    @Override
    public void stopAndStart(String module) throws IOException {
        student.request("POST", "projects/" + module + "/stop", "").orFail();
        command(front, "class start ann " + module);
    }

    @Override
    public void set(String module, String key, String value) throws IOException {
        command(front, "config set module." + listed(module) + "." + key + " " + value);
    }
}
