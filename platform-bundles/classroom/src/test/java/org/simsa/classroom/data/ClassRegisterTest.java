package org.simsa.classroom.data;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.simsa.api.StoreException;

class ClassRegisterTest {
    private TestDatabase database;
    private ClassRegister register;

    @BeforeEach
    void open(@TempDir Path folder) throws IOException {
        database = new TestDatabase(folder);
        register = new ClassRegister(database.open());
    }

    @AfterEach
    void close() {
        database.close();
    }

    @Test
    void oneBadNameAddsNobodyAndTokensOutlastARestart() throws IOException {
        String token = register.add(List.of("ann")).get("ann");
        assertThatThrownBy(() -> register.add(List.of("bob", "ANN"))).hasMessageContaining("in the class already");
        assertThatThrownBy(() -> register.add(List.of("bob", "a:b"))).hasMessageContaining("is no name");

        ClassRegister restarted = new ClassRegister(database.open());
        assertThat(restarted.members()).map(ClassRegister.Member::name).containsExactly("ann");
        assertThat(restarted.withToken(token)).isPresent();
        assertThat(restarted.isTeachers(token)).isFalse();
    }

    @Test
    void aNewLinkEndsTheLastAndARemovedStudentsIdIsNotUsedAgain() {
        register.add(List.of("ann", "bob"));
        String first = register.resetTeacher();
        assertThat(register.isTeachers(register.resetTeacher())).isTrue();
        assertThat(register.isTeachers(first)).isFalse();

        register.remove(2);
        register.add(List.of("bob"));
        assertThat(register.members()).map(ClassRegister.Member::id).containsExactly(1L, 3L);
    }

    @Test
    void aChangeThatIsNotStoredDoesNotApply() {
        String token = register.add(List.of("ann")).get("ann");
        database.transactionsLeft = 0;
        assertThatThrownBy(() -> register.reset(1)).isInstanceOf(StoreException.class);
        assertThat(register.withToken(token)).isPresent();
    }
}
