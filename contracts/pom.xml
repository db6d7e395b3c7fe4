<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>org.archimax</groupId>
    <artifactId>archimax-parent</artifactId>
    <version>1.3.0</version>
  </parent>
  <artifactId>archimax-contracts</artifactId>
  <description>What every plugin must satisfy, for the testkit and for the command. It needs no test framework.</description>


  <dependencies>
    <dependency>
      <groupId>org.archimax</groupId>
      <artifactId>archimax-api</artifactId>
      <version>${project.version}</version>
    </dependency>
  </dependencies>
</project>
