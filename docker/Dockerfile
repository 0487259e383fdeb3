# Build from the repository's root: docker build -f docker/Dockerfile -t quell .
FROM maven:3.9-eclipse-temurin-21 AS build
WORKDIR /src
COPY .mvn .mvn
COPY pom.xml pom.xml
COPY proto proto
COPY solver-adapters solver-adapters
COPY server server
RUN mvn --batch-mode --quiet -Dmaven.test.skip package

FROM eclipse-temurin:21-jre
WORKDIR /opt/quell
COPY --from=build /src/server/target/quell-server.jar quell-server.jar
COPY docker/healthcheck healthcheck
USER 10001:10001
# With this address the server starts only with TLS and known clients, or with QUELL_INSECURE=true.
ENV QUELL_HOST=0.0.0.0 QUELL_PORT=50051 QUELL_METRICS_PORT=9464
EXPOSE 50051 9464
HEALTHCHECK --interval=10s --timeout=3s --start-period=15s CMD ["bash", "healthcheck"]
ENTRYPOINT ["java", "-XX:MaxRAMPercentage=60", "-XX:+UseParallelGC", "-jar", "quell-server.jar"]
