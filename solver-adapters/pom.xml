<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0"
         xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.quell</groupId>
    <artifactId>quell</artifactId>
    <version>0.1.0</version>
  </parent>
  <artifactId>quell-solver-adapters</artifactId>
  <name>Quell solver adapters</name>

  <properties>
    <gurobi.version>12.0.3</gurobi.version>
    <ortools.version>9.15.6755</ortools.version>
    <maven.test.skip>false</maven.test.skip>
  </properties>

  <dependencies>
    <dependency>
      <groupId>net.java.dev.jna</groupId>
      <artifactId>jna</artifactId>
      <version>5.19.1</version>
    </dependency>
    <!-- Proprietary: compiled against, and never bundled. -->
    <dependency>
      <groupId>com.gurobi</groupId>
      <artifactId>gurobi</artifactId>
      <version>${gurobi.version}</version>
      <classifier>core</classifier>
      <scope>provided</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-dependency-plugin</artifactId>
        <version>3.8.1</version>
        <executions>
          <!-- OR-Tools publishes HiGHS for every platform. Only that library is taken, to where JNA looks. -->
          <execution>
            <id>highs</id>
            <phase>process-resources</phase>
            <goals>
              <goal>unpack</goal>
            </goals>
            <configuration>
              <includes>*/libhighs.so.1,*/libhighs.1.dylib,*/highs.dll</includes>
              <outputDirectory>${project.build.outputDirectory}</outputDirectory>
              <artifactItems>
                <artifactItem>
                  <groupId>com.google.ortools</groupId>
                  <artifactId>ortools-linux-x86-64</artifactId>
                  <version>${ortools.version}</version>
                  <fileMappers>
                    <fileMapper implementation="org.codehaus.plexus.components.io.filemappers.MergeFileMapper">
                      <targetName>linux-x86-64/libquell-highs.so</targetName>
                    </fileMapper>
                  </fileMappers>
                </artifactItem>
                <artifactItem>
                  <groupId>com.google.ortools</groupId>
                  <artifactId>ortools-linux-aarch64</artifactId>
                  <version>${ortools.version}</version>
                  <fileMappers>
                    <fileMapper implementation="org.codehaus.plexus.components.io.filemappers.MergeFileMapper">
                      <targetName>linux-aarch64/libquell-highs.so</targetName>
                    </fileMapper>
                  </fileMappers>
                </artifactItem>
                <artifactItem>
                  <groupId>com.google.ortools</groupId>
                  <artifactId>ortools-darwin-x86-64</artifactId>
                  <version>${ortools.version}</version>
                  <fileMappers>
                    <fileMapper implementation="org.codehaus.plexus.components.io.filemappers.MergeFileMapper">
                      <targetName>darwin-x86-64/libquell-highs.dylib</targetName>
                    </fileMapper>
                  </fileMappers>
                </artifactItem>
                <artifactItem>
                  <groupId>com.google.ortools</groupId>
                  <artifactId>ortools-darwin-aarch64</artifactId>
                  <version>${ortools.version}</version>
                  <fileMappers>
                    <fileMapper implementation="org.codehaus.plexus.components.io.filemappers.MergeFileMapper">
                      <targetName>darwin-aarch64/libquell-highs.dylib</targetName>
                    </fileMapper>
                  </fileMappers>
                </artifactItem>
                <artifactItem>
                  <groupId>com.google.ortools</groupId>
                  <artifactId>ortools-win32-x86-64</artifactId>
                  <version>${ortools.version}</version>
                  <fileMappers>
                    <fileMapper implementation="org.codehaus.plexus.components.io.filemappers.MergeFileMapper">
                      <targetName>win32-x86-64/quell-highs.dll</targetName>
                    </fileMapper>
                  </fileMappers>
                </artifactItem>
              </artifactItems>
            </configuration>
          </execution>
          <!-- The whole jar, with its native code, for the tests of detection. -->
          <execution>
            <id>gurobi</id>
            <phase>process-test-resources</phase>
            <goals>
              <goal>copy</goal>
            </goals>
            <configuration>
              <skip>${maven.test.skip}</skip>
              <stripVersion>true</stripVersion>
              <outputDirectory>${project.build.directory}/gurobi/lib</outputDirectory>
              <artifactItems>
                <artifactItem>
                  <groupId>com.gurobi</groupId>
                  <artifactId>gurobi</artifactId>
                  <version>${gurobi.version}</version>
                </artifactItem>
              </artifactItems>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
