using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using NetResilience.Networks;

namespace NetResilience.Cluster;

/// <summary>Makes a cluster's certificate authority and its nodes' certificates.</summary>
public static class ClusterCertificates
{
    public const string AuthorityFile = "authority.key";

    private const int AuthorityYears = 20;

    /// <summary>
    /// Writes <c>NAME.pem</c> for each name, signed by the folder's authority, which is made if there is
    /// none. A file has all that one process needs, its secret key included. Returns the files' paths.
    /// </summary>
    /// <exception cref="InputException">A name is unfit or taken, or the folder cannot be written.</exception>
    public static IReadOnlyList<string> Issue(string folder, IReadOnlyList<string> names, TimeSpan validity)
    {
        string[] paths = [.. names.Select(name => PathFor(folder, name))];
        if (
            paths.Where((path, index) => File.Exists(path) || Array.IndexOf(paths, path) < index).FirstOrDefault() is
            { } taken
        )
        {
            throw new InputException(taken, null, "this name is taken, and its certificate is not replaced");
        }

        try
        {
            Directory.CreateDirectory(folder);
            using X509Certificate2 authority = OpenAuthority(Path.Combine(folder, AuthorityFile));
            foreach ((string name, string path) in names.Zip(paths))
                IssueOne(authority, name, path, validity);
            return paths;
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException or CryptographicException)
        {
            throw new InputException(folder, null, $"certificates cannot be made here: {cause.Message}");
        }
    }

    private static string PathFor(string folder, string name) =>
        name.Length is > 0 and <= 60
        && char.IsAsciiLetterOrDigit(name[0])
        && name.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '-' or '.')
            ? Path.Combine(folder, $"{name}.pem")
            : throw new InputException(
                $"'{name}' cannot name a certificate: use up to 60 letters, digits, dots and hyphens"
            );

    private static X509Certificate2 OpenAuthority(string path)
    {
        if (!File.Exists(path))
        {
            using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
            var request = new CertificateRequest(
                $"CN=NetResilience authority {Guid.NewGuid():N}",
                key,
                HashAlgorithmName.SHA256
            );
            request.CertificateExtensions.Add(
                X509BasicConstraintsExtension.CreateForCertificateAuthority(pathLengthConstraint: 0)
            );
            request.CertificateExtensions.Add(new X509KeyUsageExtension(X509KeyUsageFlags.KeyCertSign, critical: true));
            request.CertificateExtensions.Add(
                new X509SubjectKeyIdentifierExtension(request.PublicKey, critical: false)
            );

            // A day's grace allows for clocks that are behind.
            using X509Certificate2 made = request.CreateSelfSigned(
                DateTimeOffset.UtcNow.AddDays(-1),
                DateTimeOffset.UtcNow.AddYears(AuthorityYears)
            );
            WriteSecret(path, made.ExportCertificatePem(), key.ExportPkcs8PrivateKeyPem());
        }

        return X509Certificate2.CreateFromPemFile(path);
    }

    private static void IssueOne(X509Certificate2 authority, string name, string path, TimeSpan validity)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN={name}", key, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForEndEntity());
        request.CertificateExtensions.Add(
            new X509KeyUsageExtension(X509KeyUsageFlags.DigitalSignature, critical: true)
        );
        request.CertificateExtensions.Add(
            new X509EnhancedKeyUsageExtension(
                [new Oid("1.3.6.1.5.5.7.3.1", "server"), new Oid("1.3.6.1.5.5.7.3.2", "client")],
                critical: false
            )
        );
        request.CertificateExtensions.Add(
            X509AuthorityKeyIdentifierExtension.CreateFromCertificate(
                authority,
                includeKeyIdentifier: true,
                includeIssuerAndSerial: false
            )
        );
        DateTimeOffset end = new[] { DateTimeOffset.UtcNow + validity, authority.NotAfter }.Min();
        using X509Certificate2 issued = request.Create(
            authority,
            authority.NotBefore,
            end,
            [1, .. RandomNumberGenerator.GetBytes(15)]
        );
        WriteSecret(
            path,
            issued.ExportCertificatePem(),
            key.ExportPkcs8PrivateKeyPem(),
            authority.ExportCertificatePem()
        );
    }

    private static void WriteSecret(string path, params string[] blocks)
    {
        var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write };
        if (!OperatingSystem.IsWindows())
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        using var file = new FileStream(path, options);
        file.Write(Encoding.ASCII.GetBytes(string.Join('\n', blocks) + "\n"));
    }
}
