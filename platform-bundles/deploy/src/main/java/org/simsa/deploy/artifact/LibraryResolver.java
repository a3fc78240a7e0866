package org.simsa.deploy.artifact;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

/** Where the jars for a file's {@code //DEPS} lines come from. */
public interface LibraryResolver {

    /** Called for every source file or folder, with no coordinates if it names none. It may block. */
    List<Path> resolve(String fileName, List<String> coordinates) throws IOException, DeployException;
}
