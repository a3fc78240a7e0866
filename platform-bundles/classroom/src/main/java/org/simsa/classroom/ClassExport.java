package org.simsa.classroom;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.simsa.api.StoreException;
import org.simsa.classroom.data.StoredProject;
import org.simsa.classroom.files.ClassFailure;
import org.simsa.classroom.files.PortableZip;
import org.simsa.classroom.files.PushedFiles;
import org.simsa.classroom.students.Student;

/** Writes everyone's work to one zip file. */
final class ClassExport {

    private ClassExport() {}

    /** Each project's current version goes to {@code STUDENT/PROJECT/}. Returns how many projects there were. */
    static int write(List<Student> students, Path file) throws IOException {
        int count = 0;
        PortableZip zip = new PortableZip(file);
        try (zip) {
            for (Student student : students) {
                zip.addFolder(student.name());
                for (StoredProject project : student.projects()) {
                    add(project, student.name() + "/" + project.description().name(), zip);
                    count++;
                }
            }
        } catch (IOException | ClassFailure | StoreException e) {
            // Half an export would look like students who have handed in nothing.
            Files.deleteIfExists(file);
            throw e;
        }
        return count;
    }

    private static void add(StoredProject project, String path, PortableZip zip) throws IOException {
        long current = project.description().current();
        if (current > 0) {
            add(project.files(current), path, zip);
        }
        Optional<PushedFiles> refused = project.refused().map(StoredProject.Push::files);
        if (refused.isPresent()) {
            add(refused.get(), path + ".refused", zip);
        }
    }

    private static void add(PushedFiles files, String folder, PortableZip zip) throws IOException {
        for (Map.Entry<String, byte[]> file : files.byPath().entrySet()) {
            zip.addFile(folder + "/" + file.getKey(), file.getValue());
        }
    }
}
