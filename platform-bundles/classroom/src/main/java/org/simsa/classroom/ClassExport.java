package org.simsa.classroom;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Optional;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.simsa.api.StoreException;
import org.simsa.classroom.data.StoredProject;
import org.simsa.classroom.files.ClassFailure;
import org.simsa.classroom.files.PushedFiles;
import org.simsa.classroom.students.Student;

/** Writes everyone's work to one zip file. */
final class ClassExport {

    private ClassExport() {}

    /** Each project's current version goes to {@code STUDENT/PROJECT/}. Returns how many projects there were. */
    static int write(List<Student> students, Path file) throws IOException {
        int count = 0;
        OutputStream out = Files.newOutputStream(file, StandardOpenOption.CREATE_NEW);
        try (ZipOutputStream zip = new ZipOutputStream(out)) {
            for (Student student : students) {
                zip.putNextEntry(new ZipEntry(student.name() + "/"));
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

    private static void add(StoredProject project, String path, ZipOutputStream zip) throws IOException {
        long current = project.description().current();
        if (current > 0) {
            project.files(current).addTo(zip, path + "/");
        }
        Optional<PushedFiles> refused = project.refused().map(StoredProject.Push::files);
        if (refused.isPresent()) {
            refused.get().addTo(zip, path + ".refused/");
        }
    }
}
