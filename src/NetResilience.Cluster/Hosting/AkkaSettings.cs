using System.Net;
using System.Net.Sockets;
using Akka.Actor;
using Akka.Actor.Setup;
using Akka.Cluster.Sharding;
using Akka.Cluster.Tools.Singleton;
using Akka.Configuration;
using Akka.DistributedData;
using NetResilience.Cluster.Security;
using NetResilience.Cluster.Wire;
using NetResilience.Networks;

namespace NetResilience.Cluster.Hosting;

/// <summary>
/// Builds actor systems from the defaults, the user's file, and the settings that no file may change.
/// </summary>
internal sealed class AkkaSettings
{
    public const string ClusterName = "netres";
    public const string HeadRole = "head";

    // The head alone marks nodes down (see ClusterRegistry), so that the cluster survives losing a majority. For
    // the same reason only the head has the shard table, so the replicators need not gossip.
    private const string Fixed = """
        akka {
          stdout-logger-class = "NetResilience.Cluster.Hosting.ErrorStreamLogger, NetResilience.Cluster"
          loggers = ["NetResilience.Cluster.Hosting.ErrorStreamLogger, NetResilience.Cluster"]
          actor.serialization-settings.allow-unregistered-types = false
          remote.enabled-transports = ["akka.remote.dot-netty.tcp"]
          cluster {
            downing-provider-class = ""
            sharding.state-store-mode = ddata
            sharding.distributed-data.gossip-interval = 10d
          }
        }
        """;

    private readonly ConnectionOptions _options;
    private readonly Config _config;
    private readonly NodeCertificate? _certificate;

    /// <exception cref="InputException">The configuration file or the certificate is faulty.</exception>
    public AkkaSettings(ConnectionOptions options)
    {
        _options = options;
        Config user = Config.Empty;
        if (options.ConfigFile is { } path)
            (user, Tuning) = ConfigFile.Read(path);
        _config = ConfigurationFactory.ParseString(Fixed).WithFallback(user).WithFallback(Defaults());
        _certificate = options.CertificateFile is { } file ? NodeCertificate.Load(file) : null;
    }

    public Tuning Tuning { get; } = new();

    public bool UsesTls => _certificate is not null;

    public TimeSpan Wait => _options.Wait;

    /// <summary>A node's address, in the protocol of the <paramref name="system"/> that calls it.</summary>
    public static Address AddressOf(IPEndPoint node, ActorSystem system)
    {
        string protocol = ((ExtendedActorSystem)system).Provider.DefaultAddress.Protocol;
        return Address.Parse($"{protocol}://{ClusterName}@{node}");
    }

    public static string Describe(Address address) =>
        address.HasGlobalScope ? $"{address.Host}:{address.Port}" : "local";

    /// <exception cref="InputException">
    /// The address is beyond loopback, and the connection neither protected nor declared insecure.
    /// </exception>
    public void RequireProtection(IPEndPoint endpoint)
    {
        if (!IPAddress.IsLoopback(endpoint.Address) && !UsesTls && !_options.Insecure)
        {
            throw new InputException(
                $"{endpoint} is not a loopback address, so it needs {new FieldName("tls")} FILE "
                    + $"(see 'netres cluster certs') or {new FieldName("insecure")}"
            );
        }
    }

    /// <summary>A system that opens no port.</summary>
    public ActorSystem StartLocal() =>
        ActorSystem.Create(
            ClusterName,
            BootstrapSetup.Create().WithConfig(_config).WithActorRefProvider(ProviderSelection.Local.Instance)
        );

    /// <summary>
    /// A system that calls a cluster without joining it. Answers come back over the connections that
    /// it opens, so it listens on loopback only and works from behind a firewall.
    /// </summary>
    public ActorSystem StartCaller()
    {
        var loopback = new IPEndPoint(IPAddress.Loopback, 0);
        Config config = Transport(loopback, loopback).WithFallback(_config);
        return Start($"caller-{Guid.NewGuid():N}", ProviderSelection.Remote.Instance, config);
    }

    public ActorSystem StartMember(IPEndPoint listen, IPEndPoint advertise, bool isHead)
    {
        string role = isHead ? HeadRole : "worker";
        Config config = Transport(listen, advertise)
            .WithFallback(ConfigurationFactory.ParseString($"akka.cluster.roles = [{role}]"))
            .WithFallback(_config)
            .WithFallback(ClusterSharding.DefaultConfig())
            .WithFallback(ClusterSingleton.DefaultConfig())
            .WithFallback(DistributedData.DefaultConfig());
        return Start(ClusterName, ProviderSelection.Cluster.Instance, config);
    }

    private static Config Defaults()
    {
        using var reader = new StreamReader(typeof(AkkaSettings).Assembly.GetManifestResourceStream("cluster.conf")!);
        return ConfigurationFactory.ParseString(reader.ReadToEnd());
    }

    private ActorSystem Start(string name, ProviderSelection provider, Config config)
    {
        ActorSystemSetup setup = BootstrapSetup
            .Create()
            .WithConfig(config)
            .WithActorRefProvider(provider)
            .And(InboundGuard.Setup);
        try
        {
            if (_certificate is not null)
                setup = setup.And(_certificate.MutualTls());
            return ActorSystem.Create(name, setup);
        }
        catch (Exception fault)
            when (_options.ConfigFile is { } path && fault.GetBaseException() is not SocketException)
        {
            string cause = fault.GetBaseException().Message;
            throw new InputException(path, null, $"Akka does not start with these settings: {cause}");
        }
    }

    private Config Transport(IPEndPoint listen, IPEndPoint advertise) =>
        ConfigurationFactory.ParseString(
            $$"""
            akka.remote.dot-netty.tcp {
              hostname = "{{listen.Address}}"
              port = {{listen.Port}}
              public-hostname = "{{advertise.Address}}"
              public-port = {{advertise.Port}}
              maximum-frame-size = 128000b
              enable-ssl = {{(UsesTls ? "on" : "off")}}
            }
            """
        );
}
