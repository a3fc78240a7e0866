package org.simsa.classroom.files;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ClassRegisterTest {

    @TempDir
    Path folder;

    @Test
    void oneBadNameAddsNobodyAndTokensOutlastARestart() throws IOException {
        ClassRegister register = new ClassRegister(folder);
        String token = register.add(List.of("ann")).get("ann");
        assertThatThrownBy(() -> register.add(List.of("bob", "ANN"))).hasMessageContaining("in the class already");
        assertThatThrownBy(() -> register.add(List.of("bob", "a:b"))).hasMessageContaining("is no name");

        ClassRegister restarted = new ClassRegister(folder);
        restarted.load();
        assertThat(restarted.members()).map(ClassRegister.Member::name).containsExactly("ann");
        assertThat(restarted.withToken(token)).isPresent();
        assertThat(restarted.isTeachers(token)).isFalse();
    }

    @Test
    void aNewLinkEndsTheLastAndARemovedStudentsFolderIsNotUsedAgain() throws IOException {
        ClassRegister register = new ClassRegister(folder);
        register.add(List.of("ann", "bob"));
        String first = register.resetTeacher();
        assertThat(register.isTeachers(register.resetTeacher())).isTrue();
        assertThat(register.isTeachers(first)).isFalse();

        register.remove(2);
        register.add(List.of("bob"));
        assertThat(register.members()).map(ClassRegister.Member::id).containsExactly(1L, 3L);
    }

    @Test
    void aDamagedFileIsNamed() throws IOException {
        Files.writeString(folder.resolve("students.json"), "{\"format\":1,\"stud");
        assertThatThrownBy(new ClassRegister(folder)::load).hasMessageContaining("students.json is damaged");
    }
}
