package org.simsa.classroom.web;

import java.util.concurrent.Semaphore;
import org.jspecify.annotations.Nullable;
import org.simsa.classroom.process.Allowance;
import org.simsa.classroom.students.Student;

/**
 * Whoever has sent a request with a valid token.
 *
 * @param student null for the teacher
 * @param requests how many more the caller may send now
 * @param changes the same for those that are not GET
 * @param underWay bounds how many are held in memory at once
 */
record Caller(@Nullable Student student, Allowance requests, Allowance changes, Semaphore underWay) {

    static Caller of(@Nullable Student student) {
        return new Caller(student, new Allowance(50, 300), new Allowance(2, 60), new Semaphore(12));
    }
}
