<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>org.archimax</groupId>
    <artifactId>archimax-parent</artifactId>
    <version>1.3.0</version>
  </parent>
  <artifactId>archimax-report</artifactId>
  <description>Summaries, pictures and the HTML report.</description>

  <properties>
    <javadoc.skip>false</javadoc.skip>
    <baseline.skip>false</baseline.skip>
  </properties>

  <dependencies>
    <dependency>
      <groupId>org.archimax</groupId>
      <artifactId>archimax-runtime</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.archimax</groupId>
      <artifactId>archimax-numerics</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>com.fasterxml.jackson.core</groupId>
      <artifactId>jackson-core</artifactId>
      <version>${jackson.version}</version>
    </dependency>
  </dependencies>
</project>
