package org.simsa.core.recording;

import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.simsa.api.Message;
import org.simsa.core.checkfile.CheckText;
import org.simsa.core.checkfile.Verb;
import org.simsa.core.events.RoomObserver;
import org.simsa.core.events.RoomRandom;

/** The part of a recorder that writes down what a module reads: its clocks, its settings and its store. */
abstract class InputRecorder extends RoomObserver {
    final VersionRecorder version;
    final ClockReadings readings = new ClockReadings();

    /** What the readings count from. */
    Instant stepTime = Instant.EPOCH;

    InputRecorder(VersionRecorder version, RoomRandom chance) {
        super(chance);
        this.version = version;
    }

    abstract void write(Verb verb, String... values);

    @Override
    public void readSetting(String key, Optional<String> value) {
        write(Verb.READ_SETTING, CheckText.json(key), CheckText.value(value.map(Message::of)));
    }

    @Override
    public void readValue(String key, Optional<byte[]> value) {
        write(Verb.READ_STORE, CheckText.json(key), CheckText.value(value.map(Message::of)));
    }

    @Override
    public void readKeys(List<String> keys) {
        write(Verb.READ_KEYS, CheckText.json(keys));
    }

    @Override
    public void readFailed(Optional<String> key, String reason) {
        write(Verb.READ_FAILURE, CheckText.json(key.orElse("")), CheckText.json(reason));
    }

    @Override
    protected void commitFailed(String reason) {
        write(Verb.COMMIT_FAILS, CheckText.json(reason));
    }

    @Override
    public Instant instant() {
        Instant real = Instant.now();
        read(VersionRecorder.nanosOf(real));
        return real;
    }

    @Override
    public long millis() {
        long real = System.currentTimeMillis();
        read(TimeUnit.MILLISECONDS.toNanos(real));
        return real;
    }

    @Override
    public long nanoTime() {
        long real = System.nanoTime();
        read(real - version.nanoOrigin());
        return real;
    }

    private void read(long nanosOfDay) {
        readings.add(nanosOfDay - VersionRecorder.nanosOf(stepTime));
    }
}
