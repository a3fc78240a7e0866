package org.simsa.deploy;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

/** Finds jars as a {@code //DEPS} line does, for code that is compiled elsewhere. */
public interface Libraries {

    /**
     * Blocks while it downloads. Coordinates are {@code group:artifact[:version][:classifier][@type]}.
     *
     * @throws org.simsa.spi.AdminException with the reason
     */
    List<Path> jarsOf(List<String> coordinates) throws IOException;
}
