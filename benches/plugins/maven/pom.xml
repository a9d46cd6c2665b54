<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>example</groupId>
  <artifactId>timed</artifactId>
  <version>1</version>

  <properties>
    <project.build.sourceEncoding>UTF-8</project.build.sourceEncoding>
  </properties>

  <build>
    <outputDirectory>target/peer</outputDirectory>
    <resources>
      <resource>
        <directory>assets</directory>
        <excludes>
          <exclude>**/*.tmp</exclude>
        </excludes>
      </resource>
    </resources>
    <plugins>
      <plugin>
        <groupId>example</groupId>
        <artifactId>resource-sync-maven-plugin</artifactId>
        <version>1</version>
        <configuration>
          <sourceDirectory>assets</sourceDirectory>
          <excludes>
            <exclude>**/*.tmp</exclude>
          </excludes>
          <outputDirectory>target/ours</outputDirectory>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
