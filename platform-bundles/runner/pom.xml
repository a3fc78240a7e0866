<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>org.simsa</groupId>
    <artifactId>simsa-parent</artifactId>
    <version>1.1.0</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>

  <artifactId>simsa-runner</artifactId>
  <name>SIMSA runner</name>

  <dependencies>
    <dependency>
      <groupId>org.simsa</groupId>
      <artifactId>simsa-core</artifactId>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>org.simsa</groupId>
      <artifactId>simsa-carrier</artifactId>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>org.simsa</groupId>
      <artifactId>simsa-deploy</artifactId>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <!-- At run time, the copy in the deploy bundle. -->
      <groupId>org.simsa</groupId>
      <artifactId>simsa-weaver</artifactId>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>org.simsa</groupId>
      <artifactId>simsa-client</artifactId>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-api</artifactId>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>org.osgi</groupId>
      <artifactId>osgi.core</artifactId>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>org.osgi</groupId>
      <artifactId>org.osgi.service.component</artifactId>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>org.osgi</groupId>
      <artifactId>org.osgi.util.promise</artifactId>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <!-- At run time, the copy in the deploy bundle. -->
      <groupId>biz.aQute.bnd</groupId>
      <artifactId>biz.aQute.bndlib</artifactId>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>org.simsa</groupId>
      <artifactId>simsa-harness</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
