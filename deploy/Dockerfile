# From the top of the repository: docker build -f deploy/Dockerfile -t tarski .
FROM debian:12 AS build
COPY . /source
RUN /source/deploy/package

FROM debian:12-slim
COPY --from=build /source/build/tarski_*.deb /tmp/
RUN apt-get update \
 && apt-get install -y --no-install-recommends /tmp/tarski_*.deb \
 && rm -rf /tmp/tarski_*.deb /var/lib/apt/lists/* \
 && useradd --system tarski \
 && install -d -o tarski -m 700 /var/lib/tarski
USER tarski
VOLUME /var/lib/tarski
# This address is beyond loopback, so the server starts only with a token and TLS, or with TARSKI_INSECURE=1.
ENV TARSKI_DB=/var/lib/tarski TARSKI_LISTEN=0.0.0.0:7411
EXPOSE 7411
CMD ["tarskid"]
