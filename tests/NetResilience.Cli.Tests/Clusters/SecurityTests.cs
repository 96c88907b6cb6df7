using System.Net;
using System.Security.Cryptography.X509Certificates;
using Akka.Actor;
using Akka.Remote.Transport.DotNetty;
using NetResilience.Cluster;
using NetResilience.Cluster.Head;
using NetResilience.Cluster.Hosting;
using NetResilience.Cluster.Wire;
using NetResilience.Networks;

namespace NetResilience.Cli.Tests.Clusters;

[Trait("Tier", "Slow")]
public class SecurityTests
{
    [Fact]
    public async Task Only_a_certificate_from_the_heads_authority_can_join_or_submit()
    {
        await using var cluster = new TestCluster();
        Assert.Equal(0, (await cluster.RunAsync("cluster", "certs", "head", "worker", "--out", "ours")).ExitCode);
        ClusterCertificates.Issue(cluster.Folder["ours"], ["laptop"], TimeSpan.FromDays(1));
        ClusterCertificates.Issue(cluster.Folder["theirs"], ["head"], TimeSpan.FromDays(1));
        (await cluster.RunAsync("cluster", "certs", "head", "--out", "ours")).AssertRefused(2, "head.pem", "taken");
        TestNode head = await cluster.StartHeadAsync(threads: 0, "--tls", "ours/head.pem");
        await cluster.StartWorkerAsync("--tls", "ours/worker.pem");

        Outcome[] refused = await Task.WhenAll(
            cluster.RunAsync("node", "--join", head.Address),
            cluster.RunAsync("node", "--join", head.Address, "--tls", "theirs/head.pem"),
            cluster.AskAsync("assign", "braess", "--out", "plain"),
            cluster.AskAsync("assign", "braess", "--out", "foreign", "--tls", "theirs/head.pem")
        );

        Assert.All(refused, outcome => outcome.AssertRefused(3, "did not answer as a head", "--tls"));
        Approx.Equal(
            552,
            (double)
                (await cluster.AskAsync("assign", "braess", "--json", "--tls", "ours/laptop.pem")).Json()[
                    "total_travel_time"
                ]!,
            1e-9
        );
        Assert.Equal(
            2,
            (await cluster.AskAsync("cluster", "show", "--json", "--tls", "ours/laptop.pem")).Json()["members"]!
                .AsArray()
                .Count
        );
        await AssertHeadDemandsItsOwnAuthorityAsync(cluster);
    }

    [Fact]
    public void An_address_beyond_loopback_needs_TLS_or_an_explicit_choice()
    {
        // The check alone is called: nothing listens on, or connects to, this address.
        var outside = new IPEndPoint(IPAddress.Any, 7700);
        using var folder = new TempFolder();
        InputException refusal = Assert.Throws<InputException>(() =>
            new AkkaSettings(new ConnectionOptions()).RequireProtection(outside)
        );
        Assert.Equal(["tls", "insecure"], refusal.Text.Fields);
        new AkkaSettings(new ConnectionOptions { Insecure = true }).RequireProtection(outside);
        new AkkaSettings(
            new ConnectionOptions
            {
                CertificateFile = ClusterCertificates.Issue(folder.Root, ["node"], TimeSpan.FromDays(1))[0],
            }
        ).RequireProtection(outside);
    }

    [Fact]
    public async Task An_expired_certificate_and_an_unprotected_address_are_refused_at_the_start()
    {
        await using var cluster = new TestCluster();
        string expired = ClusterCertificates.Issue(cluster.Folder.Root, ["old"], TimeSpan.FromHours(-1))[0];
        (await cluster.RunAsync("node", "--listen", "127.0.0.1:0", "--tls", expired)).AssertRefused(
            2,
            "old.pem: not a usable node certificate"
        );
        (await cluster.RunAsync("node", "--listen", "127.0.0.1:0", "--advertise", "0.0.0.0:7700")).AssertRefused(
            2,
            "not a loopback address"
        );
    }

    // The refusals above could be the callers' own distrust of the head. This caller trusts it, and is still turned
    // away.
    private static async Task AssertHeadDemandsItsOwnAuthorityAsync(TestCluster cluster)
    {
        async Task<bool> IsAnsweredAsync(string? file)
        {
            using var head = X509Certificate2.CreateFromPem(File.ReadAllText(cluster.Folder["ours/head.pem"]));
            using X509Certificate2? own = file is null
                ? null
                : X509CertificateLoader.LoadPkcs12(
                    X509Certificate2.CreateFromPemFile(cluster.Folder[file]).Export(X509ContentType.Pkcs12),
                    null
                );
            using var placeholder = X509CertificateLoader.LoadPkcs12(
                X509Certificate2.CreateFromPemFile(cluster.Folder["theirs/head.pem"]).Export(X509ContentType.Pkcs12),
                null
            );
            ActorSystem system = ActorSystem.Create(
                "caller",
                BootstrapSetup
                    .Create()
                    .WithConfig(
                        """
                        akka { actor.provider = remote, loglevel = OFF, stdout-loglevel = OFF }
                        akka.log-serializer-override-on-start = off
                        akka.remote.dot-netty.tcp { hostname = "127.0.0.1", port = 0, enable-ssl = on }
                        """
                    )
                    .And(InboundGuard.Setup)
                    .And(
                        new DotNettySslSetup(
                            own ?? placeholder,
                            suppressValidation: false,
                            requireMutualAuthentication: own is not null,
                            (peer, _, _, _, _) => peer?.Thumbprint == head.Thumbprint
                        )
                    )
            );
            Welcome? welcome = await HeadConnection.AskAsync<Welcome>(
                HeadConnection.RegistryAt(system, IPEndPoint.Parse(cluster.Head.Address)),
                new Hello(""),
                CancellationToken.None
            );
            await system.Terminate();
            return welcome is not null;
        }

        bool[] answered = await Task.WhenAll(
            IsAnsweredAsync("ours/laptop.pem"),
            IsAnsweredAsync("theirs/head.pem"),
            IsAnsweredAsync(null)
        );
        Assert.Equal([true, false, false], answered);
    }
}
