package org.simsa.transport.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;

/** What a {@code TO} holds. One instance is filled again for each packet, so that relaying makes no garbage. */
public final class Recipients {
    private int[] ids = new int[1];
    private int count;
    private boolean everyone;

    /** Whether it is {@code 0} or {@code !id}; the first id is then the one to skip, or 0. */
    public boolean everyone() {
        return everyone;
    }

    public int[] ids() {
        return ids;
    }

    public int count() {
        return count;
    }

    /** Reads {@code id[,id]}, {@code !id} or {@code 0}. Returns where it stopped, or -1 if it is none of them. */
    int read(byte[] data, int from, int to, int mostIds) {
        int at = Ascii.skipBlanks(data, from, to);
        boolean except = at < to && data[at] == '!';
        at += except ? 1 : 0;
        count = 0;
        while (count < mostIds) {
            at = Ascii.skipBlanks(data, at, to);
            int start = at;
            long id = 0;
            for (; at < to && data[at] >= '0' && data[at] <= '9'; at++) {
                id = Math.min(id * 10 + (data[at] - '0'), Integer.MAX_VALUE + 1L);
            }
            if (at == start) {
                return -1;
            }
            add(id > Integer.MAX_VALUE ? ControlFrame.NO_SUCH_ID : (int) id);
            at = Ascii.skipBlanks(data, at, to);
            if (except || at == to || data[at] != ',') {
                everyone = except || (count == 1 && id == 0);
                return at;
            }
            at++;
        }
        return -1;
    }

    void readAll(String text, int mostIds) throws MalformedFrame {
        byte[] bytes = text.getBytes(UTF_8);
        if (read(bytes, 0, bytes.length, mostIds) != bytes.length) {
            throw new MalformedFrame(
                    count == mostIds && text.split(",", mostIds + 1).length > mostIds
                            ? "TO may list " + mostIds + " ids (limit.ids)"
                            : "TO must be an id, ids with commas between them, !id or 0, not "
                                    + MalformedFrame.quote(text));
        }
    }

    private void add(int id) {
        if (count == ids.length) {
            ids = Arrays.copyOf(ids, count * 2);
        }
        ids[count++] = id;
    }
}
