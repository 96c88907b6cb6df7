# Build from the repository's root: docker build -f docker/Dockerfile -t netres .
FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source
COPY . .
RUN dotnet publish src/NetResilience.Cli -c Release --use-current-runtime --no-self-contained -o /app

FROM mcr.microsoft.com/dotnet/runtime:10.0
COPY --from=build /app /app
RUN install -d -o "$APP_UID" -g "$APP_UID" /jobs /certs
USER $APP_UID
WORKDIR /jobs
EXPOSE 7700
ENTRYPOINT ["/app/netres"]
CMD ["--help"]
