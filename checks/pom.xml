<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 http://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>io.pimdr</groupId>
    <artifactId>pim-dr</artifactId>
    <version>0.2.0</version>
  </parent>

  <artifactId>pim-checks</artifactId>
  <description>Tests of the project as a whole: architecture, the manual and random histories</description>

  <properties>
    <unpublished>true</unpublished>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.pimdr</groupId>
      <artifactId>pim-io-linux</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>io.pimdr</groupId>
      <artifactId>pim-testkit</artifactId>
    </dependency>
    <dependency>
      <groupId>io.pimdr</groupId>
      <artifactId>pim-testkit-jqwik</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>com.tngtech.archunit</groupId>
      <artifactId>archunit</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.junit.platform</groupId>
      <artifactId>junit-platform-launcher</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <!-- The example's own POM stands alone, so it is linted and tested from here. -->
    <sourceDirectory>../examples/embedding/src/main/java</sourceDirectory>
  </build>
</project>
