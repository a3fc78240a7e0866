package org.simsa.deploy.runtime;

import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.ServiceEvent;
import org.osgi.framework.ServiceRegistration;
import org.osgi.framework.hooks.bundle.CollisionHook;
import org.osgi.framework.hooks.resolver.ResolverHook;
import org.osgi.framework.hooks.resolver.ResolverHookFactory;
import org.osgi.framework.hooks.service.EventListenerHook;
import org.osgi.framework.hooks.service.ListenerHook.ListenerInfo;
import org.osgi.framework.wiring.BundleCapability;
import org.osgi.framework.wiring.BundleRequirement;
import org.osgi.framework.wiring.BundleRevision;

/**
 * The framework hooks that let two versions of a bundle stand side by side. The platform is never wired to a deployed
 * bundle, so no deployment ever calls for a refresh.
 */
final class Isolation implements CollisionHook, ResolverHookFactory, ResolverHook, EventListenerHook {
    private final Set<Bundle> offered = ConcurrentHashMap.newKeySet();
    private final Set<Bundle> silenced = ConcurrentHashMap.newKeySet();
    private final Map<Bundle, List<Bundle>> predecessors = new ConcurrentHashMap<>();

    ServiceRegistration<?> register(BundleContext context) {
        String[] hooks = {
            CollisionHook.class.getName(), ResolverHookFactory.class.getName(), EventListenerHook.class.getName()
        };
        return context.registerService(hooks, this, null);
    }

    /** Others may be wired to this bundle from now on. */
    void offer(Bundle bundle) {
        offered.add(bundle);
        predecessors.remove(bundle);
    }

    void withdraw(Bundle bundle) {
        offered.remove(bundle);
    }

    /** A new version must use its own packages, not those of the versions that it replaces. */
    void keepApart(Bundle successor, List<Bundle> replaced) {
        predecessors.put(successor, replaced);
    }

    /** A bundle that was given up must not take over a module by registering it late. */
    void setSilenced(Bundle bundle, boolean silent) {
        if (silent) {
            silenced.add(bundle);
        } else {
            silenced.remove(bundle);
        }
    }

    boolean isSilenced(Bundle bundle) {
        return silenced.contains(bundle);
    }

    void forget(Bundle bundle) {
        offered.remove(bundle);
        silenced.remove(bundle);
        predecessors.remove(bundle);
    }

    boolean isAvailable(Bundle provider) {
        return !InstalledBundle.isDeployed(provider) || offered.contains(provider);
    }

    @Override
    public void filterMatches(BundleRequirement requirement, Collection<BundleCapability> candidates) {
        Bundle user = requirement.getRevision().getBundle();
        if (InstalledBundle.isDeployed(user)) {
            candidates.removeIf(Isolation::isInternal);
        }
        boolean platformOnly = !InstalledBundle.isDeployed(user)
                || candidates.stream().anyMatch(candidate -> !InstalledBundle.isDeployed(providerOf(candidate)));
        List<Bundle> replaced = predecessors.getOrDefault(user, List.of());
        candidates.removeIf(candidate -> {
            Bundle provider = providerOf(candidate);
            boolean usable = provider.equals(user) || (offered.contains(provider) && !replaced.contains(provider));
            return InstalledBundle.isDeployed(provider) && (platformOnly || !usable);
        });
    }

    @Override
    public void filterCollisions(int operation, Bundle target, Collection<Bundle> collisions) {
        collisions.removeIf(InstalledBundle::isDeployed);
    }

    @Override
    public void filterSingletonCollisions(BundleCapability singleton, Collection<BundleCapability> collisions) {
        collisions.removeIf(collision -> InstalledBundle.isDeployed(providerOf(collision)));
    }

    @Override
    public void event(ServiceEvent event, Map<BundleContext, Collection<ListenerInfo>> listeners) {
        Bundle source = event.getServiceReference().getBundle();
        if (event.getType() == ServiceEvent.REGISTERED && source != null && silenced.contains(source)) {
            listeners.clear();
        }
    }

    @Override
    public ResolverHook begin(Collection<BundleRevision> triggers) {
        return this;
    }

    @Override
    public void filterResolvable(Collection<BundleRevision> candidates) {}

    @Override
    public void end() {}

    /** What the platform's bundles export for each other alone, and are free to change. */
    private static boolean isInternal(BundleCapability capability) {
        Object exported = capability.getAttributes().get(BundleRevision.PACKAGE_NAMESPACE);
        return exported instanceof String name && !PromisedPackages.isVisible(providerOf(capability), name);
    }

    private static Bundle providerOf(BundleCapability capability) {
        return capability.getRevision().getBundle();
    }
}
