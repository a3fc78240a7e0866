package org.simsa.e2e.contract;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.simsa.e2e.RawConsole;
import org.simsa.harness.ServerProcess;

/** Modules in one server's {@code deploy/}, whose clients connect to that server or to another node. */
class FolderHost extends ServedHost {
    private final ServerProcess owner;

    FolderHost(ServerProcess owner, ServerProcess front) throws IOException {
        super(front);
        this.owner = owner;
        command(owner, "config set module.Probe.colour green");
    }

    @Override
    ServerProcess owner() {
        return owner;
    }

    @Override
    public Place place() {
        return owner == front ? Place.DEPLOY : Place.OTHER_NODE;
    }

    @Override
    public boolean offer(String module, byte[] jar) throws IOException {
        Path file = Files.write(owner.home().resolve(module + ".jar"), jar);
        try (RawConsole console = RawConsole.admitted(owner)) {
            return console.send("load '" + file + "'").readThrough(":done ").endsWith(":done 0\n");
        }
    }

    @Override
    public void stopAndStart(String module) throws IOException {
        command(owner, "kill " + module);
        eventually().until(() -> !command(front, "whereis").contains(module));
        command(owner, "load " + module);
    }

    @Override
    public void set(String module, String key, String value) throws IOException {
        command(owner, "config set module." + module + "." + key + " " + value);
    }
}
