package org.simsa.classroom.data;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Several homes on one database. */
class ClassDirectoryTest {
    private Path folder;
    private TestDatabase database;

    @BeforeEach
    void open(@TempDir Path temporary) {
        folder = temporary;
        database = new TestDatabase(folder);
        database.shared = true;
    }

    @AfterEach
    void close() {
        database.close();
    }

    private ClassDirectory home(String name, String node) {
        return new ClassDirectory(database, folder.resolve(name + ".txt"), node);
    }

    private ClassDatabase classOf(String student, String node) throws IOException {
        ClassDatabase created = home(student, node).create();
        new ClassRegister(created).add(List.of(student));
        return created;
    }

    private Optional<String> start(String name, String node) throws IOException {
        ClassDirectory directory = home(name, node);
        return directory
                .find(directory.entries(), false)
                .map(found -> new ClassRegister(found).members().get(0).name());
    }

    @Test
    void aNewHomeOfANodeTakesTheClassOfItsAddressAndAKnownHomeKeepsItsOwnAnywhere() throws IOException {
        classOf("ann", "10.0.0.1:12348").release();
        classOf("bob", "10.0.0.2:12348").release();
        assertThat(start("third", "10.0.0.3:12348")).isEmpty();
        assertThat(start("alone", "")).isEmpty();
        assertThat(start("new", "10.0.0.2:12348")).hasValue("bob");
        assertThat(start("ann", "")).hasValue("ann");
    }

    @Test
    void aServerThatFrozeAndLostItsClassCanWriteNoMore() throws IOException {
        ClassDatabase frozen = classOf("ann", "");
        assertThat(start("new", "")).hasValue("ann");
        assertThatThrownBy(() -> new ClassRegister(frozen).add(List.of("bob"))).hasMessageContaining("Another server");
        assertThat(frozen.isLost()).isTrue();
        assertThat(database.rowsIn("simsa_students")).isOne();
    }

    @Test
    void aDamagedFileIsNamed() throws IOException {
        Files.writeString(folder.resolve("ann.txt"), "2 later format");
        assertThatThrownBy(() -> start("ann", "")).hasMessageContaining("ann.txt is damaged");
    }
}
