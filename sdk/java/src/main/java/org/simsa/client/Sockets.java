package org.simsa.client;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.SSLSocketFactory;
import org.jspecify.annotations.Nullable;

/** Opens connections to a server. */
public final class Sockets {
    private Sockets() {}

    /**
     * @param tls if given, the server's certificate must be one it trusts, and be for this host
     * @param patienceMillis for connecting, and for each read until the caller sets another
     */
    public static Socket open(String host, int port, @Nullable SSLSocketFactory tls, int patienceMillis)
            throws IOException {
        Socket socket = new Socket();
        try {
            socket.setTcpNoDelay(true);
            socket.setKeepAlive(true);
            socket.setSoTimeout(patienceMillis);
            socket.connect(new InetSocketAddress(host, port), patienceMillis);
            if (tls == null) {
                return socket;
            }
            SSLSocket secured = (SSLSocket) tls.createSocket(socket, host, port, true);
            SSLParameters parameters = secured.getSSLParameters();
            parameters.setEndpointIdentificationAlgorithm("HTTPS");
            secured.setSSLParameters(parameters);
            secured.startHandshake();
            return secured;
        } catch (IOException e) {
            socket.close();
            throw e;
        }
    }
}
