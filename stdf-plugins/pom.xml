<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>org.archimax</groupId>
    <artifactId>archimax-parent</artifactId>
    <version>1.3.0</version>
  </parent>
  <artifactId>archimax-stdf-plugins</artifactId>
  <description>The built-in d-norm generators.</description>

  <properties>
    <javadoc.skip>false</javadoc.skip>
  </properties>

  <dependencies>
    <dependency>
      <groupId>org.archimax</groupId>
      <artifactId>archimax-toolkit</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.archimax</groupId>
      <artifactId>archimax-api</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.archimax</groupId>
      <artifactId>archimax-numerics</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.apache.commons</groupId>
      <artifactId>commons-numbers-gamma</artifactId>
      <version>${numbers.version}</version>
    </dependency>
    <dependency>
      <groupId>org.archimax</groupId>
      <artifactId>archimax-testkit</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
