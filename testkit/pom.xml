<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>org.archimax</groupId>
    <artifactId>archimax-parent</artifactId>
    <version>1.3.0</version>
  </parent>
  <artifactId>archimax-testkit</artifactId>
  <description>JUnit 5 contracts that a plugin inherits.</description>

  <properties>
    <javadoc.skip>false</javadoc.skip>
    <baseline.skip>false</baseline.skip>
  </properties>

  <dependencies>
    <dependency>
      <groupId>org.archimax</groupId>
      <artifactId>archimax-contracts</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.archimax</groupId>
      <artifactId>archimax-api</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.junit.jupiter</groupId>
      <artifactId>junit-jupiter-api</artifactId>
      <version>${junit.version}</version>
      <scope>compile</scope>
    </dependency>
  </dependencies>
</project>
