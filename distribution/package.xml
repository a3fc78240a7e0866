<?xml version="1.0" encoding="UTF-8"?>
<!-- Adds the manual, the examples, the API and the licences to what the launcher has built, and packs it all. -->
<project default="pack">
  <property name="repository" location=".."/>
  <property name="api" location="${repository}/core-bundle"/>
  <property name="folder" location="target/${release}"/>

  <target name="gather">
    <delete dir="${folder}"/>
    <copy todir="${folder}">
      <fileset dir="${repository}/launcher/target/simsa"/>
      <fileset dir="src/main/files"/>
      <fileset dir="${repository}" includes="README.md CONTRIBUTING.md LICENSE docs/** examples/** sdk/javascript/** sdk/python/**" excludes="**/__pycache__/** sdk/javascript/test/** sdk/python/tests/**"/>
    </copy>
    <!-- With these, sdk/* is all that a test needs. -->
    <copy todir="${folder}/sdk" flatten="true">
      <fileset dir="${folder}" includes="bundles/simsa-core.jar bundles/jackson-core.jar lib/slf4j-*.jar"/>
    </copy>
    <chmod file="${folder}/bin/simsa" perm="755"/>
  </target>

  <target name="api" depends="gather">
    <jar destfile="${folder}/sdk/simsa-api.jar" basedir="${api}/target/classes"
         includes="org/simsa/api/**"/>
    <!-- Dated before any class, or javac would compile these sources when it finds them on a class path. -->
    <jar destfile="${folder}/sdk/simsa-api-sources.jar" basedir="${api}/src/main/java"
         includes="org/simsa/api/**" modificationtime="1980-01-15T00:00:00"/>
    <javadoc executable="${java.home}/bin/javadoc" packagenames="org.simsa.api,org.simsa.testkit,org.simsa.client"
             sourcepath="${api}/src/main/java:${repository}/sdk/testkit/src/main/java:${repository}/sdk/java/src/main/java:${repository}/platform-bundles/weaver/src/main/java"
             classpath="${classpath}:${folder}/sdk/slf4j-api.jar:${folder}/resolver/asm.jar"
             destdir="${folder}/docs/api" encoding="UTF-8" windowtitle="SIMSA module API"
             failonerror="true" additionalparam="-quiet -notimestamp -Xdoclint:all,-missing"/>
    <jar destfile="${folder}/sdk/simsa-api-javadoc.jar" basedir="${folder}/docs/api"/>
  </target>

  <target name="licences" depends="gather">
    <java classname="org.simsa.distribution.LicenceCollector" classpath="${classpath}" fork="true" failonerror="true">
      <arg file="${folder}"/>
    </java>
  </target>

  <target name="pack" depends="licences, api">
    <zip destfile="target/${release}.zip">
      <zipfileset dir="${folder}" prefix="${release}" excludes="bin/simsa"/>
      <zipfileset dir="${folder}" prefix="${release}" includes="bin/simsa" filemode="755"/>
    </zip>
    <tar destfile="target/${release}.tar.gz" compression="gzip" longfile="posix">
      <tarfileset dir="${folder}" prefix="${release}" excludes="bin/simsa"/>
      <tarfileset dir="${folder}" prefix="${release}" includes="bin/simsa" filemode="755"/>
    </tar>
  </target>
</project>
