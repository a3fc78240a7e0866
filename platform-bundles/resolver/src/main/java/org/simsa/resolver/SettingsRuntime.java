package org.simsa.resolver;

import eu.maveniverse.maven.mima.context.Context;
import eu.maveniverse.maven.mima.context.ContextOverrides;
import eu.maveniverse.maven.mima.context.MavenSystemHome;
import eu.maveniverse.maven.mima.context.MavenUserHome;
import eu.maveniverse.maven.mima.runtime.standalonestatic.StandaloneStaticRuntime;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.maven.settings.Mirror;
import org.apache.maven.settings.Profile;
import org.apache.maven.settings.Repository;
import org.apache.maven.settings.Settings;
import org.apache.maven.settings.building.SettingsBuilder;
import org.apache.maven.settings.building.SettingsBuildingException;
import org.apache.maven.settings.crypto.SettingsDecrypter;
import org.eclipse.aether.DefaultRepositorySystemSession;
import org.eclipse.aether.RepositorySystem;
import org.eclipse.aether.repository.RemoteRepository;
import org.eclipse.aether.repository.RepositoryPolicy;
import org.jspecify.annotations.Nullable;

/** Follows the parts of settings.xml that MIMA reads otherwise than Maven does. It serves one context. */
final class SettingsRuntime extends StandaloneStaticRuntime {
    /** Maven's installation has a mirror with this id, which users override to allow plain HTTP. */
    private static final String HTTP_BLOCKER = "maven-default-http-blocker";

    private Settings effective = new Settings();

    @Override
    protected Settings newEffectiveSettings(
            ContextOverrides overrides, MavenUserHome user, @Nullable MavenSystemHome system, SettingsBuilder builder)
            throws SettingsBuildingException {
        effective = super.newEffectiveSettings(overrides, user, system, builder);
        effective.getProxies().removeIf(proxy -> !proxy.isActive());
        if (effective.getMirrors().stream().noneMatch(mirror -> HTTP_BLOCKER.equals(mirror.getId()))) {
            Mirror blocker = new Mirror();
            blocker.setId(HTTP_BLOCKER);
            blocker.setMirrorOf("external:http:*");
            blocker.setUrl("http://blocked.invalid/");
            blocker.setBlocked(true);
            effective.addMirror(blocker);
        }
        return effective;
    }

    @Override
    protected DefaultRepositorySystemSession newRepositorySession(
            ContextOverrides overrides,
            MavenUserHome user,
            RepositorySystem system,
            Settings settings,
            SettingsDecrypter decrypter) {
        return super.newRepositorySession(overrides, user, system, settings, decrypter)
                .setOffline(settings.isOffline());
    }

    /** In Maven's order: the last active profile's first and Central last, so that no public library replaces a private one. */
    List<RemoteRepository> repositories(Context maven) {
        List<Repository> declared = new ArrayList<>();
        for (Profile profile : effective.getProfiles()) {
            if (maven.contextOverrides().getActiveProfileIds().contains(profile.getId())) {
                declared.addAll(0, profile.getRepositories());
            }
        }
        Map<String, RemoteRepository> byId = new LinkedHashMap<>();
        declared.forEach(repository -> byId.putIfAbsent(repository.getId(), remote(repository)));
        byId.putIfAbsent(ContextOverrides.CENTRAL.getId(), ContextOverrides.CENTRAL);
        return maven.repositorySystem()
                .newResolutionRepositories(maven.repositorySystemSession(), List.copyOf(byId.values()));
    }

    private static RemoteRepository remote(Repository repository) {
        return new RemoteRepository.Builder(repository.getId(), repository.getLayout(), repository.getUrl())
                .setReleasePolicy(policy(repository.getReleases()))
                .setSnapshotPolicy(policy(repository.getSnapshots()))
                .build();
    }

    private static RepositoryPolicy policy(org.apache.maven.settings.@Nullable RepositoryPolicy declared) {
        if (declared == null) {
            return new RepositoryPolicy();
        }
        String checksums = Objects.toString(declared.getChecksumPolicy(), RepositoryPolicy.CHECKSUM_POLICY_WARN);
        return new RepositoryPolicy(declared.isEnabled(), RepositoryPolicy.UPDATE_POLICY_ALWAYS, checksums);
    }
}
