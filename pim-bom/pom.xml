<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 http://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <!-- It has no parent, which would force our versions of Guava and JUnit on whoever imports it. -->
  <groupId>io.pimdr</groupId>
  <artifactId>pim-bom</artifactId>
  <version>0.2.0</version>
  <packaging>pom</packaging>
  <description>One version for every published module</description>

  <dependencyManagement>
    <dependencies>
      <dependency>
        <groupId>io.pimdr</groupId>
        <artifactId>pim-codec</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.pimdr</groupId>
        <artifactId>pim-election</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.pimdr</groupId>
        <artifactId>pim-drlb</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.pimdr</groupId>
        <artifactId>pim-bfd</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.pimdr</groupId>
        <artifactId>pim-core</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.pimdr</groupId>
        <artifactId>pim-io-spi</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.pimdr</groupId>
        <artifactId>pim-testkit</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.pimdr</groupId>
        <artifactId>pim-io-linux</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.pimdr</groupId>
        <artifactId>pim-testkit-jqwik</artifactId>
        <version>${project.version}</version>
      </dependency>
    </dependencies>
  </dependencyManagement>

  <build>
    <pluginManagement>
      <plugins>
        <plugin>
          <artifactId>maven-clean-plugin</artifactId>
          <version>3.5.0</version>
        </plugin>
        <plugin>
          <artifactId>maven-install-plugin</artifactId>
          <version>3.2.0</version>
        </plugin>
      </plugins>
    </pluginManagement>
  </build>
</project>
