package org.simsa.deploy.folder;

import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.simsa.spi.AdminException;
import org.simsa.spi.admin.HostedBundles;
import org.simsa.spi.admin.StatePolicy;

/** Stands in for the core: a {@link SampleJar}'s module starts with its bundle, unless its manifest says it fails. */
final class FakeHostedBundles implements HostedBundles {
    /** Each start that was asked for, as {@code NAME VERSION}. */
    final List<String> attempts = new CopyOnWriteArrayList<>();
    /** Each takeover that was allowed, as {@code OLD -> NEW}. */
    final List<String> takeovers = new CopyOnWriteArrayList<>();

    final List<StatePolicy> policies = new CopyOnWriteArrayList<>();

    private final Map<Long, CompletableFuture<Void>> waits = new ConcurrentHashMap<>();
    private final BundleContext context;
    private volatile CompletableFuture<Void> permission = CompletableFuture.completedFuture(null);
    private SuspectListener suspects;

    FakeHostedBundles(BundleContext context) {
        this.context = context;
    }

    static String describe(Bundle bundle) {
        return bundle.getSymbolicName() + " " + bundle.getVersion().getMajor();
    }

    /** Starts that begin from now on last until the result is completed. */
    CompletableFuture<Void> holdStarts() {
        permission = new CompletableFuture<>();
        return permission;
    }

    void suspect(Bundle bundle, String reason) {
        suspects.suspect(bundle.getBundleId(), reason);
    }

    @Override
    public void setSuspectListener(SuspectListener listener) {
        suspects = listener;
    }

    @Override
    public void prepare(long bundleId, StatePolicy policy, int patience) {
        waits.put(bundleId, permission);
        policies.add(policy);
        attempts.add(describe(context.getBundle(bundleId)));
    }

    @Override
    public void allowReplacing(long newBundleId, long oldBundleId) {
        takeovers.add(describe(context.getBundle(oldBundleId)) + " -> " + describe(context.getBundle(newBundleId)));
    }

    @Override
    public List<CompletionStage<String>> starts(long bundleId) {
        Bundle bundle = context.getBundle(bundleId);
        if (bundle == null
                || bundle.getState() != Bundle.ACTIVE
                || bundle.getHeaders().get(SampleJar.MODULE) == null) {
            return List.of();
        }
        String failure = bundle.getHeaders().get(SampleJar.FAILURE);
        return List.of(waits.get(bundleId).thenApply(permitted -> {
            if (failure != null) {
                throw new AdminException(failure);
            }
            return bundle.getHeaders().get(SampleJar.MODULE);
        }));
    }

    @Override
    public void retry(long bundleId) {}

    @Override
    public CompletionStage<Void> retire(long bundleId) {
        return CompletableFuture.completedFuture(null);
    }
}
