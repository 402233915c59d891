read:
  - java -version
  - mvn -v
  - javac -version
run:
  - mvn -B -q clean install -DskipTests
  - ./mvnw test -pl core -am -Dtest=OrderTest
  - mvn spotless:apply dependency:tree
  - ./gradlew build -x test --no-daemon
  - ./gradlew :app:test --tests 'a.B'
  - ./gradlew assembleRelease testReleaseUnitTest
  - gradle spotlessApply
  - sbt test
  - java -Xmx1g -Dapp.mode=dev -jar target/app.jar
  - javac -d out src/A.java
  - javac -version A.java
  - java -javaagent:agent.jar -version
  - sbt -mem 2048 test
  - ktlint --relative src
  - scalafmt --test
  - sbt client/compile
fetch:
  - mvn dependency:go-offline
  - ./gradlew build --refresh-dependencies
unknown:
  - mvn com.example:plugin:1.0:goal
  - mvn exec:exec
  - mvn dependency:get -Dartifact=a:b:1
  - mvn dependency:tree -DoutputFile=/etc/x
  - mvn test -l /etc/x
  - sbt 'eval 1'
  - sbt
  - java -jar /opt/other.jar
  - javac -d /etc A.java
  - jshell
  - sbt 'early(eval 1)'
  - sbt '~eval 1'
  - sbt '< commands'
  - sbt --addPluginSbtFile=extra.sbt compile
  - sbt -mem 2048
  - mill --import ivy:a:b:1 app.compile
  - lein upgrade
  - ktlint installGitPreCommitHook
  - google-java-format @options
publish:
  - mvn package deploy
  - mvn release:perform
  - mvn deploy:deploy-file
  - mvn jib:build
  - ./gradlew build publish
  - ./gradlew pub
  - ./gradlew :lib:uA
  - ./gradlew build --scan
  - sbt publishSigned
  - lein deploy
discard:
  - mvn flyway:clean
secret:
  - mvn help:effective-settings
  - ./gradlew properties
