using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Akka.Remote.Transport.DotNetty;
using NetResilience.Networks;

namespace NetResilience.Cluster.Security;

/// <summary>A node's certificate and key, and the one authority that it trusts.</summary>
internal sealed class NodeCertificate(X509Certificate2 own, X509Certificate2 authority)
{
    /// <summary>Reads a PEM file that has the node's certificate, its key and the authority's certificate.</summary>
    /// <exception cref="InputException">The file is not that, or the certificate is not valid now.</exception>
    public static NodeCertificate Load(string path)
    {
        if (!File.Exists(path))
        {
            throw new InputException(
                path,
                null,
                $"no such file; {new FieldName("tls")} takes a node's .pem file from 'netres cluster certs'"
            );
        }

        try
        {
            var all = new X509Certificate2Collection();
            all.ImportFromPemFile(path);
            if (all.Count != 2)
                throw new CryptographicException("it needs the node's certificate and the authority's");

            // Windows cannot use a key for TLS straight from PEM.
            using var withKey = X509Certificate2.CreateFromPemFile(path);
            byte[] pkcs12 = withKey.Export(X509ContentType.Pkcs12);
            X509Certificate2 own = X509CertificateLoader.LoadPkcs12(pkcs12, password: null);
            var certificate = new NodeCertificate(own, authority: all[1]);
            string? error = certificate.ValidationError(own);
            if (error is not null)
                throw new CryptographicException(error);
            return certificate;
        }
        catch (Exception cause)
            when (cause is CryptographicException or ArgumentException or IOException or UnauthorizedAccessException)
        {
            throw new InputException(path, null, $"not a usable node certificate: {cause.Message}");
        }
    }

    /// <summary>
    /// Both ends must show a certificate from the authority. Host names are not checked, since rented machines have
    /// none that last.
    /// </summary>
    public DotNettySslSetup MutualTls() =>
        new(own, suppressValidation: false, requireMutualAuthentication: true, (peer, _, _, _, _) =>
            peer is not null && ValidationError(peer) is null
        );

    // Why the certificate is not valid under the authority; null if it is.
    private string? ValidationError(X509Certificate2 certificate)
    {
        using var chain = new X509Chain();
        chain.ChainPolicy.TrustMode = X509ChainTrustMode.CustomRootTrust;
        chain.ChainPolicy.CustomTrustStore.Add(authority);
        chain.ChainPolicy.RevocationMode = X509RevocationMode.NoCheck;
        chain.ChainPolicy.DisableCertificateDownloads = true;
        bool isValid = chain.Build(certificate);
        return isValid ? null : string.Join("; ", chain.ChainStatus.Select(status => status.StatusInformation.Trim()));
    }
}
