package org.simsa.classroom.process;

import java.util.Comparator;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.simsa.classroom.data.StudentLog;

/** Turns what a student's JVM prints into lines of that student's log, each under the module that it is about. */
public final class JvmOutput implements Consumer<String> {

    private static final int LINES_AT_ONCE = 1500;
    private static final int LINES_A_SECOND = 100;
    private static final Pattern LOGGED = Pattern.compile("(?s)(INFO|WARN|ERROR) (.*)");

    private final Allowance allowance = new Allowance(LINES_A_SECOND, LINES_AT_ONCE);
    private final StudentLog log;
    private final Supplier<Map<String, String>> modules;
    private String module = "";
    private boolean dropping;

    /** @param modules their listed names, by the names in their {@code @ModuleInfo} */
    public JvmOutput(StudentLog log, Supplier<Map<String, String>> modules) {
        this.log = log;
        this.modules = modules;
    }

    @Override
    public void accept(String line) {
        if (!allowance.take(dropping ? LINES_A_SECOND : 1)) {
            if (!dropping) {
                log.add("", "Lines are left out: a student's JVM may print " + LINES_A_SECOND + " a second.");
            }
            dropping = true;
            // A JVM that floods its pipe then waits for it, and costs the server little.
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(1));
            return;
        }
        dropping = false;
        Matcher logged = LOGGED.matcher(line);
        if (!logged.matches()) {
            // A stack trace belongs to the line before it.
            module = line.matches("\\s.*|Caused by.*") ? module : "";
            log.add(module, line);
            return;
        }
        String text = logged.group(2);
        Optional<Map.Entry<String, String>> about = modules.get().entrySet().stream()
                .filter(each -> text.matches("(?s)(Module )?" + Pattern.quote(each.getKey()) + "[: '].*"))
                .max(Comparator.comparingInt(each -> each.getKey().length()));
        module = about.map(Map.Entry::getValue).orElse("");
        String rest = about.map(each -> each.getKey() + ": ")
                .filter(text::startsWith)
                .map(name -> text.substring(name.length()))
                .orElse(text);
        log.add(module, logged.group(1).equals("INFO") ? rest : logged.group(1) + " " + rest);
    }
}
