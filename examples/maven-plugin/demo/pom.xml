<?xml version="1.0" encoding="UTF-8"?>
<!-- After mvn install in the directory above: mvn generate-resources -->
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>example</groupId>
  <artifactId>demo</artifactId>
  <version>1</version>

  <build>
    <plugins>
      <plugin>
        <groupId>example</groupId>
        <artifactId>resource-sync-maven-plugin</artifactId>
        <version>1</version>
        <configuration>
          <sourceDirectory>assets</sourceDirectory>
          <excludes>
            <exclude>drafts/**</exclude>
          </excludes>
        </configuration>
        <executions>
          <execution>
            <goals>
              <goal>sync</goal>
            </goals>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
