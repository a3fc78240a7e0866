package org.simsa.store.jdbc;

import java.sql.SQLException;
import java.util.regex.Pattern;

/** Refuses statements that would end a transaction, since it also holds other modules' writes. */
final class TransactionControl {
    /** The standard's state for "invalid transaction termination". */
    static final String STATE = "2D000";

    private static final Pattern COMMENT_OR_QUOTE =
            Pattern.compile("--[^\\n]*|/\\*.*?\\*/|'[^']*'|\"[^\"]*\"|(\\$\\w*\\$).*?\\1", Pattern.DOTALL);

    /** The body of a trigger, or of a function, has semicolons and an END of its own. */
    private static final Pattern BODY = Pattern.compile("(?is)\\bCREATE\\b[^;]*\\bBEGIN\\b.*?;\\s*END\\b");

    private static final Pattern CONTROL = Pattern.compile(
            "(?i)(^|;)\\s*(BEGIN|START|COMMIT|END|ABORT|PREPARE\\s+TRANSACTION|ROLLBACK(?![^;]*\\bTO\\b))\\b");

    private TransactionControl() {}

    static void refuse(String statement) throws SQLException {
        String code = COMMENT_OR_QUOTE.matcher(statement).replaceAll(" ");
        if (CONTROL.matcher(BODY.matcher(code).replaceAll(" ")).find()) {
            throw new SQLException("the store begins and ends transactions itself; throw to roll back", STATE);
        }
    }
}
