package org.simsa.store;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import org.osgi.annotation.versioning.ProviderType;
import org.simsa.api.StoreException;

/** Runs statements, whose {@code ?} stand for the values. Each method throws {@link StoreException} if it fails. */
@ProviderType
public interface Sql {
    /** Makes a value of the current row. */
    @FunctionalInterface
    interface RowReader<T> {
        T read(ResultSet row) throws SQLException;
    }

    /** Returns the number of rows changed. */
    int update(String statement, Object... values);

    /** Runs the statement once for each array of values, at less cost than a loop. */
    void updateAll(String statement, List<Object[]> rows);

    <T> List<T> query(String statement, RowReader<T> reader, Object... values);
}
