using System.Collections.ObjectModel;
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
    /// <exception cref="InputException">A name is invalid or taken, or the folder cannot be written.</exception>
    public static IReadOnlyList<string> Issue(string folder, IReadOnlyList<string> names, TimeSpan validity)
    {
        string[] paths = [.. names.Select(name => PathFor(folder, name))];
        var seen = new HashSet<string>();
        foreach (string path in paths)
        {
            if (File.Exists(path) || seen.Contains(path))
                throw new InputException(path, null, "this name is taken, and its certificate is not replaced");
            seen.Add(path);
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

    private static string PathFor(string folder, string name)
    {
        bool isValid =
            name.Length is > 0 and <= 60
            && char.IsAsciiLetterOrDigit(name[0])
            && name.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '-' or '.');
        if (!isValid)
        {
            throw new InputException(
                $"'{name}' cannot name a certificate: use up to 60 letters, digits, dots and hyphens"
            );
        }

        return Path.Combine(folder, $"{name}.pem");
    }

    private static X509Certificate2 OpenAuthority(string path)
    {
        if (!File.Exists(path))
            CreateAuthority(path);
        return X509Certificate2.CreateFromPemFile(path);
    }

    private static void CreateAuthority(string path)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        string subject = $"CN=NetResilience authority {Guid.NewGuid():N}";
        var request = new CertificateRequest(subject, key, HashAlgorithmName.SHA256);
        Collection<X509Extension> extensions = request.CertificateExtensions;
        extensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority(pathLengthConstraint: 0));
        extensions.Add(new X509KeyUsageExtension(X509KeyUsageFlags.KeyCertSign, critical: true));
        extensions.Add(new X509SubjectKeyIdentifierExtension(request.PublicKey, critical: false));

        // Starting a day early allows for clocks that are behind.
        DateTimeOffset start = DateTimeOffset.UtcNow.AddDays(-1);
        DateTimeOffset end = DateTimeOffset.UtcNow.AddYears(AuthorityYears);
        using X509Certificate2 authority = request.CreateSelfSigned(start, end);
        WriteSecret(path, authority.ExportCertificatePem(), key.ExportPkcs8PrivateKeyPem());
    }

    private static void IssueOne(X509Certificate2 authority, string name, string path, TimeSpan validity)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN={name}", key, HashAlgorithmName.SHA256);
        OidCollection usages = [new Oid("1.3.6.1.5.5.7.3.1", "server"), new Oid("1.3.6.1.5.5.7.3.2", "client")];
        Collection<X509Extension> extensions = request.CertificateExtensions;
        extensions.Add(X509BasicConstraintsExtension.CreateForEndEntity());
        extensions.Add(new X509KeyUsageExtension(X509KeyUsageFlags.DigitalSignature, critical: true));
        extensions.Add(new X509EnhancedKeyUsageExtension(usages, critical: false));
        extensions.Add(
            X509AuthorityKeyIdentifierExtension.CreateFromCertificate(
                authority,
                includeKeyIdentifier: true,
                includeIssuerAndSerial: false
            )
        );

        DateTimeOffset end = DateTimeOffset.UtcNow + validity;
        if (end > authority.NotAfter)
            end = authority.NotAfter;
        byte[] serialNumber = [1, .. RandomNumberGenerator.GetBytes(15)];
        using X509Certificate2 issued = request.Create(authority, authority.NotBefore, end, serialNumber);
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
