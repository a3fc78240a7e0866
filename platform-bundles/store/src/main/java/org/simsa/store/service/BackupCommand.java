package org.simsa.store.service;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import org.simsa.api.StoreException;
import org.simsa.console.Command;
import org.simsa.console.Console;
import org.simsa.spi.AdminException;
import org.simsa.spi.Printable;
import org.simsa.store.jdbc.JdbcDatabase;

/** {@code backup}. */
record BackupCommand(JdbcDatabase database) implements Command {

    @Override
    public Help help() {
        return new Help(
                "backup",
                "FILE",
                "Copies the database to a new file, while the server runs.",
                "From SQLite the copy is a database, to put in place of data/simsa.db. From PostgreSQL it is a script for psql.");
    }

    @Override
    public void run(List<String> arguments, Console console) {
        requireArguments(arguments, 1, 1);
        Path file = console.file(arguments.get(0));
        try {
            List<String> leftOut = database.backUp(file);
            console.audit("backed the database up to " + file);
            if (!leftOut.isEmpty()) {
                throw new AdminException(
                        "The backup " + file + " is incomplete. It holds the server's own tables, but not "
                                + Printable.of(String.join(", ", leftOut)) + ". Use pg_dump for this database.");
            }
            console.print("Backup written: " + file + " (" + Files.size(file) + " bytes)");
        } catch (FileAlreadyExistsException e) {
            throw new AdminException(file + " exists already; choose a new name.", e);
        } catch (NoSuchFileException e) {
            throw new AdminException("There is no folder " + file.getParent() + ".", e);
        } catch (AccessDeniedException e) {
            throw new AdminException("The server may not write in " + file.getParent() + ".", e);
        } catch (IOException | StoreException e) {
            throw new AdminException("No backup was written: " + e.getMessage() + ".", e);
        }
    }
}
