<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 http://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>io.pimdr</groupId>
    <artifactId>pim-dr</artifactId>
    <version>0.2.0</version>
  </parent>

  <artifactId>pim-io-linux</artifactId>
  <description>The ports on Linux: sockets, timers, links and the kernel's multicast routing</description>

  <properties>
    <!-- They need root, and .ci/linux runs them. -->
    <excludedGroups>namespaces</excludedGroups>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.pimdr</groupId>
      <artifactId>pim-io-spi</artifactId>
    </dependency>
    <dependency>
      <groupId>net.java.dev.jna</groupId>
      <artifactId>jna-jpms</artifactId>
      <version>5.19.1</version>
    </dependency>
    <dependency>
      <groupId>io.pimdr</groupId>
      <artifactId>pim-testkit</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.junit.platform</groupId>
      <artifactId>junit-platform-launcher</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <configuration>
          <!-- The tests use Guava, which this module does not read. -->
          <useModulePath>false</useModulePath>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
