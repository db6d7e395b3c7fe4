<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>org.archimax</groupId>
    <artifactId>archimax-parent</artifactId>
    <version>1.3.0</version>
  </parent>
  <artifactId>archimax-api</artifactId>
  <description>The service provider interfaces for Archimedean families, frailty samplers and d-norm generators.</description>

  <properties>
    <javadoc.skip>false</javadoc.skip>
    <baseline.skip>false</baseline.skip>
  </properties>

  <dependencies>
  </dependencies>
</project>
