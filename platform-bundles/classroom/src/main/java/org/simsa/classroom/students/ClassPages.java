package org.simsa.classroom.students;

import java.io.IOException;
import java.util.Optional;
import org.simsa.api.StoreException;
import org.simsa.classroom.process.ModuleBuild;
import org.simsa.net.admin.UntrustedPages;

/** The pages of pushed modules, which are read from their jars and need no JVM. */
public record ClassPages(Classroom classroom) implements UntrustedPages {
    private Optional<Project> withPage(String module) {
        return classroom
                .studentOf(module)
                .flatMap(student -> student.withModule(module))
                .filter(Project::hasPage);
    }

    @Override
    public boolean hasPage(String module) {
        return withPage(module).isPresent();
    }

    @Override
    public Optional<byte[]> file(String module, String path) throws IOException {
        Optional<Project> project = withPage(module);
        try {
            Optional<ModuleBuild> build =
                    project.isEmpty() ? Optional.empty() : project.get().build();
            return build.isEmpty() ? Optional.empty() : build.get().pageFile(path);
        } catch (StoreException e) {
            throw new IOException(e.getMessage(), e);
        }
    }
}
