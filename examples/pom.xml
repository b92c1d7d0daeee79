<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0"
         xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>org.sievewatch</groupId>
    <artifactId>sievewatch-parent</artifactId>
    <version>1.1.0</version>
  </parent>

  <artifactId>sievewatch-examples</artifactId>
  <description>Scripts, configurations and programs that the build runs.</description>

  <dependencies>
    <dependency>
      <groupId>org.sievewatch</groupId>
      <artifactId>sievewatch-engine</artifactId>
    </dependency>
    <dependency>
      <groupId>org.sievewatch</groupId>
      <artifactId>sievewatch-agent</artifactId>
    </dependency>
    <dependency>
      <groupId>org.sievewatch</groupId>
      <artifactId>sievewatch-junit</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.sievewatch</groupId>
      <artifactId>sievewatch-app</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>com.icegreen</groupId>
      <artifactId>greenmail-junit5</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.awaitility</groupId>
      <artifactId>awaitility</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <configuration>
          <!-- For the test that builds a project of its own. -->
          <systemPropertyVariables>
            <sievewatch.version>${project.version}</sievewatch.version>
            <maven.home>${maven.home}</maven.home>
            <maven.repository>${settings.localRepository}</maven.repository>
          </systemPropertyVariables>
        </configuration>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <!-- The launcher builds without compiling tests, and the agent then has no test jar. -->
    <profile>
      <id>with-tests</id>
      <activation>
        <property>
          <name>!maven.test.skip</name>
        </property>
      </activation>
      <dependencies>
        <dependency>
          <groupId>org.sievewatch</groupId>
          <artifactId>sievewatch-agent</artifactId>
          <version>${project.version}</version>
          <type>test-jar</type>
          <scope>test</scope>
        </dependency>
      </dependencies>
    </profile>
  </profiles>
</project>
